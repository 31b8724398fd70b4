import { defineCollector, metrics, table } from 'hono-lantern'

export const cart = defineCollector({
  name: 'cart',
  collect: (c): { name: string; price: number }[] => c.get('cart') ?? [],
  entry(items) {
    if (items.length === 0) return null
    const total = items.reduce((sum, { price }) => sum + price, 0)
    return {
      label: 'Cart',
      value: items.length,
      status: total > 100 ? 'warn' : 'ok',
      details: { Total: `€${total}` },
      panel: [metrics([{ label: 'Total', value: total, unit: '€' }]), table(items)],
    }
  },
})
