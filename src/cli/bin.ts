#!/usr/bin/env node
import { main } from './main.ts'

// A reader such as `head` may close the pipe early.
process.stdout.on('error', (fault: NodeJS.ErrnoException) => {
  if (fault.code !== 'EPIPE') throw fault
})

const { code, stdout, stderr } = await main(process.argv.slice(2), process.cwd())
if (stdout) process.stdout.write(`${stdout}\n`)
if (stderr) process.stderr.write(`${stderr}\n`)
process.exitCode = code
