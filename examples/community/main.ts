import { createApplication } from 'hono-lantern/mvc'
import { modules } from './modules/index.ts'
import { listen } from './server.ts'

// Error pages give their reasons only in development.
process.env.NODE_ENV ??= 'development'

const application = await createApplication({
  modules,
  root: new URL('.', import.meta.url),
  configFiles: ['config/{,*.}global.*', 'config/{,*.}local.*'],
})

const argv = process.argv.slice(2)
if (argv.length > 0) {
  process.exitCode = await application.run(argv)
} else {
  try {
    const { url } = await listen(application.app, process.env.PORT)
    console.log(`The demo is at ${url}`)
  } catch (error) {
    console.error((error as Error).message)
    process.exitCode = 1
  }
}
