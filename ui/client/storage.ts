type Area = 'localStorage' | 'sessionStorage'

// Merely reading `window.localStorage` throws if the user or a sandbox has disabled storage.

export function readStored(name: string, area: Area = 'localStorage'): unknown {
  try {
    return JSON.parse(window[area][`lantern:${name}`])
  } catch {
    return undefined
  }
}

export function writeStored(name: string, value: unknown, area: Area = 'localStorage'): void {
  try {
    window[area][`lantern:${name}`] = JSON.stringify(value)
  } catch {}
}
