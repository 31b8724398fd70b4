import { expect } from 'vitest'
import { logsCollector } from '../../../collectors/logs/index.ts'
import { lanternApp } from '../../support/app.ts'
import { serveApp } from '../../support/serve.ts'

export const entryOf = (profile) => profile.entries.find(({ name }) => name === 'logs')
export const loggingApp = (options?) => lanternApp({ collectors: { logs: logsCollector(options) } })

export async function profileOf(work, options?) {
  const app = loggingApp(options).get('/', async (c) => c.text(`${await work(c)}`))
  const profile = await (await serveApp(app)).profile('/')
  expect([profile.status, profile.errors]).toEqual([200, []])
  return profile
}

export const linesOf = async (work, options?) =>
  (await profileOf(work, options)).collectors.logs.lines
