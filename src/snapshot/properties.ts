import { types } from 'node:util'

/** A data property of the value or its prototypes. Getters and proxies count as absent. */
export function dataProperty(value: object, key: PropertyKey): unknown {
  for (let at: object | null = value; at && !types.isProxy(at); at = Object.getPrototypeOf(at)) {
    const property = Object.getOwnPropertyDescriptor(at, key)
    if (property) return property.value
  }
  return undefined
}

export function textProperty(value: object, key: string): string {
  const found = dataProperty(value, key)
  return typeof found === 'string' ? found : ''
}

export function className(value: object): string {
  const type = dataProperty(value, 'constructor')
  return (typeof type === 'function' && textProperty(type, 'name')) || 'Object'
}
