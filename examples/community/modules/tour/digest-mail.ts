import { html } from 'hono/html'
import type { Picture } from '../gallery/picture-service.ts'

/** Sends nothing: the JSON transport builds the message and hands it back. */
export async function mailDigest(pictures: Picture[]): Promise<void> {
  // Only this stop needs it, so the demo starts without it.
  const { createTransport } = await import('nodemailer')
  const lines = pictures.map(({ title, author }) => `${title}, by ${author}`)
  const body = await html`<div style="font: 16px/1.6 system-ui, sans-serif; padding: 8px 24px">
    <h1 style="color: #b03f6c">New on Afterglow</h1>
    <ul>${lines.map((line) => html`<li>${line}</li>`)}</ul>
  </div>`
  await createTransport({ jsonTransport: true }).sendMail({
    from: 'Afterglow <digest@example.test>',
    to: 'Demo Fox <fox@example.test>',
    subject: 'Your Afterglow digest',
    text: lines.join('\n'),
    html: String(body),
  })
}
