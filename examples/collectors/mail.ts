import { defineCollector, table } from 'hono-lantern'

export const mail = defineCollector({
  name: 'mail',
  start: (_c, scope) => ({ scope, sent: [] as object[] }),
  collect: (_c, { sent }) => sent,
  entry: (sent) => ({ label: 'Mail', value: sent.length, panel: [table(sent)] }),
})

export async function sendMail(to: string, deliver: () => Promise<void>): Promise<void> {
  const state = mail.state() // undefined in production
  const site = state?.scope.callSite()
  const end = state?.scope.span(`mail to ${to}`)
  await deliver().finally(end)
  state?.sent.push({ to, site })
  state?.scope.update() // the response may have gone by now
}
