import { sourceAllows } from './csp-source.ts'

/** How a page's content security policies treat the toolbar. */
export type PolicyVerdict = { nonce: string | undefined } | { obstacle: string }

type Policy = Map<string, string[]>

const NONCE = /^'nonce-([\w+/=-]+)'$/i

/**
 * Finds the nonce that lets the toolbar run, or what stops it. A policy is never loosened: what it
 * blocks for the app must stay blocked. `base` is the URL of Lantern's own routes, with a last `/`.
 */
export function judgePolicies(enforced: string[], reportOnly: string[], base: URL): PolicyVerdict {
  const policies = enforced.flatMap(parse)
  const nonces = [...policies, ...reportOnly.flatMap(parse)].flatMap((policy) =>
    noncesOf(scriptSources(policy)),
  )
  const obstacles = [...nonces, undefined].map((nonce) => ({
    nonce,
    obstacle: policies.map((policy) => obstacleIn(policy, nonce, base)).find(Boolean),
  }))
  const clear = obstacles.find(({ obstacle }) => !obstacle)
  return clear ? { nonce: clear.nonce } : { obstacle: obstacles[0]?.obstacle ?? '' }
}

function parse(header: string): Policy[] {
  return header.split(',').map((text) => {
    const policy: Policy = new Map()
    for (const directive of text.split(';')) {
      const [name = '', ...sources] = directive.trim().split(/\s+/)
      if (!policy.has(name.toLowerCase())) policy.set(name.toLowerCase(), sources)
    }
    return policy
  })
}

function scriptSources(policy: Policy): string[] | undefined {
  return policy.get('script-src-elem') ?? policy.get('script-src') ?? policy.get('default-src')
}

function noncesOf(sources: string[] = []): string[] {
  return sources.flatMap((source) => NONCE.exec(source)?.[1] ?? [])
}

function obstacleIn(policy: Policy, nonce: string | undefined, base: URL): string | undefined {
  const sandbox = policy.get('sandbox')?.map((flag) => flag.toLowerCase())
  if (sandbox && !(sandbox.includes('allow-scripts') && sandbox.includes('allow-same-origin'))) {
    return 'its sandbox lacks allow-scripts and allow-same-origin'
  }
  const scripts = scriptSources(policy)
  if (scripts && !(nonce && noncesOf(scripts).includes(nonce))) {
    if (scripts.some((source) => source.toLowerCase() === "'strict-dynamic'")) {
      return "its script-src has 'strict-dynamic' and no nonce"
    }
    if (!allowsFolder(scripts, new URL('assets/', base)))
      return "its script-src has neither 'self' nor a nonce"
  }
  const connections = policy.get('connect-src') ?? policy.get('default-src')
  return connections && !allowsFolder(connections, new URL('api/', base))
    ? "its connect-src lacks 'self'"
    : undefined
}

function allowsFolder(sources: string[], folder: URL): boolean {
  return sources.some((source) => sourceAllows(source, folder))
}
