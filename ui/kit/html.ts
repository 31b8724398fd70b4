import htm from 'htm'
import { type ComponentChildren, h } from 'preact'

export type View = ComponentChildren

// htm's declarations describe its CommonJS build, where the function is under `default`.
const template = htm as unknown as typeof htm.default

export const html: (strings: TemplateStringsArray, ...values: unknown[]) => View = template.bind(h)
