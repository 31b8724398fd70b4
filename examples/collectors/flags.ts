import { defineCollector } from 'hono-lantern'

export const features = new Map([['new-checkout', false]])

export const flags = defineCollector({
  name: 'flags',
  collect: () => Object.fromEntries(features),
  entry: (data) => ({
    label: 'Flags',
    value: Object.values(data).filter(Boolean).length,
    panel: { module: new URL('./flags-panel.js', import.meta.url) },
  }),
  actions: {
    toggle(name) {
      if (typeof name !== 'string' || !features.has(name)) throw new Error('There is no such flag.')
      return Object.fromEntries(features.set(name, !features.get(name)))
    },
  },
})
