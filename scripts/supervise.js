import { spawn } from 'node:child_process'

const PARENT = process.ppid
const CHECK_MS = 200

/** Runs Node with these arguments in this process's stead: each ends when the other does. */
export function supervise(args) {
  const child = spawn(process.execPath, args, { stdio: 'inherit' })
  child.on('exit', (code) => process.exit(code ?? 0))
  for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.on(signal, () => child.kill(signal))
  if (!process.env.npm_lifecycle_event) return
  // npm hands a signal to the shell that runs its script, and dash dies without passing it on.
  const watch = setInterval(() => {
    if (process.ppid === PARENT) return
    clearInterval(watch)
    child.kill()
  }, CHECK_MS)
}
