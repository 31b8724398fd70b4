type Area = 'localStorage' | 'sessionStorage'

// Even naming a storage area throws where the user or a sandbox has switched it off.

export function recall(name: string, area: Area = 'localStorage'): unknown {
  try {
    return JSON.parse(window[area][`lantern:${name}`])
  } catch {
    return undefined
  }
}

export function remember(name: string, value: unknown, area: Area = 'localStorage'): void {
  try {
    window[area][`lantern:${name}`] = JSON.stringify(value)
  } catch {}
}
