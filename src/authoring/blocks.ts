interface BlockOptions {
  /** A heading above the block. */
  title?: string
}

export interface Metric {
  label: string
  value: string | number
  unit?: string
  status?: 'ok' | 'warn' | 'error'
}

export interface TimelineItem {
  name: string
  startMs: number
  durationMs: number
  category?: string
}

/** One part of a panel, drawn by the toolbar with no browser code of yours. */
export type Block = BlockOptions &
  (
    | { type: 'table'; rows: readonly unknown[]; columns?: readonly string[] }
    | { type: 'keyValue'; values: object }
    | { type: 'tree'; value: unknown }
    | { type: 'code'; code: string; language?: string }
    | { type: 'metrics'; items: readonly Metric[] }
    | { type: 'timeline'; items: readonly TimelineItem[] }
  )

/**
 * A table with a row for each item. The columns are the items' keys, unless you name them.
 * @example table(data.items, { title: 'In the cart', columns: ['sku', 'price'] })
 */
export function table(
  rows: readonly unknown[],
  options?: BlockOptions & { columns?: readonly string[] },
): Block {
  return { type: 'table', rows, ...options }
}

/**
 * An object as a list of names and values.
 * @example keyValue({ Currency: 'EUR', Region: data.region })
 */
export function keyValue(values: object, options?: BlockOptions): Block {
  return { type: 'keyValue', values, ...options }
}

/**
 * Any value as a collapsible, searchable tree.
 * @example tree(data.user, { title: 'User' })
 */
export function tree(value: unknown, options?: BlockOptions): Block {
  return { type: 'tree', value, ...options }
}

/**
 * Highlighted text with a copy button.
 * @example code(data.statement, { language: 'sql' })
 */
export function code(text: string, options?: BlockOptions & { language?: string }): Block {
  return { type: 'code', code: text, ...options }
}

/**
 * A row of large figures.
 * @example metrics([{ label: 'Hit rate', value: 92, unit: '%' }])
 */
export function metrics(items: readonly Metric[], options?: BlockOptions): Block {
  return { type: 'metrics', items, ...options }
}

/**
 * Bars on a time axis.
 * @example timeline([{ name: 'warm-up', startMs: 0, durationMs: 12 }])
 */
export function timeline(items: readonly TimelineItem[], options?: BlockOptions): Block {
  return { type: 'timeline', items, ...options }
}
