import { onTestFinished, vi } from 'vitest'
import { serveApp } from '../../support/serve.ts'

/** Serves the app. `last()` gives the finished profile of the one request since it was last called. */
export async function serveOperations(app) {
  const log = vi.spyOn(console, 'log').mockImplementation(() => {})
  onTestFinished(() => log.mockRestore())
  const { url: origin } = await serveApp(app)
  const api = async (path) => (await fetch(`${origin}/_lantern/api/${path}`)).json()
  const seen = new Set()
  const last = () =>
    vi.waitFor(
      async () => {
        const { profiles } = await api('profiles')
        const { id } = profiles.find((each) => !each.pending && !seen.has(each.id))
        seen.add(id)
        return api(`profiles/${id}`)
      },
      { timeout: 10_000, interval: 10 },
    )
  const lines = () => log.mock.calls.map(([line]) => line).filter((line) => line.includes(' See '))
  return { origin, api, last, lines }
}

export const errorsOf = (profile) => profile.collectors.errors.errors

export const userFrame = (error) => error.frames.find((frame) => frame.user)

export const refusedFields = (profile) =>
  profile.collectors.validation.validations.flatMap(({ operation, fields }) =>
    fields.flatMap(({ name, submitted, errors }) =>
      errors[0] ? [[operation, name, submitted]] : [],
    ),
  )

export const postJson = (url, body) =>
  fetch(url, {
    method: 'POST',
    headers: { 'content-type': 'application/json' },
    body: JSON.stringify(body),
  }).then((response) => response.text())
