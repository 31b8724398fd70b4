import { execFileSync } from 'node:child_process'
import { randomBytes } from 'node:crypto'

export interface Runtime {
  name: string
  path: string
}

const runtimeAt = (name: string, path: string): Runtime => ({
  name: `${name} ${execFileSync(path, ['--version'], { encoding: 'utf8' }).trim().replace(/^v/, '')}`,
  path,
})

export const NODE = runtimeAt('Node', process.execPath)

/** `BENCH_RUNTIME=node` or `bun` leaves the other out. */
export const RUNTIMES = [NODE, runtimeAt('Bun', process.env.BENCH_BUN ?? 'bun')].filter(
  ({ name }) => name.toLowerCase().startsWith(process.env.BENCH_RUNTIME ?? ''),
)

/** An app's 100 environment variables, of which one in ten is a secret. */
export const ENVIRONMENT: Record<string, string> = Object.fromEntries(
  Array.from({ length: 100 }, (_, n) =>
    n % 10 === 0
      ? [`SERVICE_${n}_API_KEY`, randomBytes(24).toString('base64url')]
      : [`SERVICE_${n}_URL`, `https://service-${n}.example.test/v1`],
  ),
)
