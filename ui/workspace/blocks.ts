import type { Block } from '../../src/authoring/blocks.ts'
import type { Json } from '../../src/snapshot/types.ts'
import {
  Code,
  type Column,
  fieldsOf,
  formatCount,
  html,
  isOmitted,
  KeyValue,
  Metrics,
  preview,
  Section,
  splitOmitted,
  Table,
  Timeline,
  Tree,
  Value,
  type View,
} from '../kit/index.ts'

type Cells = Map<string, Json>

const isPlain = (value: unknown): value is object =>
  typeof value === 'object' && value !== null && !('$type' in value)

/** A row is an object, a list, an instance of a class, or one bare value. */
function cellsOf(row: unknown): Cells {
  const { $type, props } = Object(row)
  const fields = $type === 'instance' ? props : row
  return new Map(isPlain(fields) ? fieldsOf(fields) : [['value', row as Json]])
}

function TableBlock({ rows, columns }: Extract<Block, { type: 'table' }>): View {
  const items = rows.filter((row) => !isOmitted(row)).map(cellsOf)
  const names = columns ?? [...new Set(items.flatMap((cells) => [...cells.keys()]))]
  const isFigure = (name: string): boolean =>
    items.every((cells) => typeof (cells.get(name) ?? 0) === 'number')
  const widthOf = (name: string): number =>
    isFigure(name) ? 0 : Math.max(...items.map((cells) => preview(cells.get(name)).length))
  const widths = names.map(widthOf)
  const widest = widths.indexOf(Math.max(...widths))
  const drawn = names.map(
    (name, index): Column<Cells> => ({
      label: name,
      cell: (cells) => cells.has(name) && html`<${Value} value=${cells.get(name)} />`,
      sort: (cells) =>
        widths[index] === 0 ? Number(cells.get(name) ?? 0) : preview(cells.get(name)),
      grow: index === widest || (widths[index] ?? 0) > 40,
      ...(widths[index] === 0 && { align: 'end' }),
    }),
  )
  return html`<${Table} rows=${items} columns=${drawn} />${omittedFrom(rows)}`
}

function omittedFrom(list: readonly unknown[]): View {
  const count = list.filter(isOmitted).reduce((sum, marker) => sum + marker.count, 0)
  return count > 0 && html`<p class="dim">${formatCount(count)} more were not recorded.</p>`
}

function contentOf(block: Block): View {
  switch (block.type) {
    case 'table':
      return html`<${TableBlock} ...${block} />`
    case 'keyValue':
      return isPlain(block.values)
        ? html`<${KeyValue} values=${block.values} />`
        : html`<${Tree} value=${block.values} />`
    case 'code':
      return html`<${Code} code=${block.code} language=${block.language} />`
    case 'metrics': {
      const items = splitOmitted(block.items)[0].map(({ label, value, unit, status }) => ({
        label,
        value: typeof value === 'object' ? preview(value) : value,
        unit: typeof unit === 'string' && unit,
        status,
      }))
      return html`<${Metrics} items=${items} />`
    }
    case 'timeline': {
      const items = splitOmitted(block.items)[0].map(({ name, startMs, durationMs, category }) => ({
        name,
        startMs,
        durationMs,
        category: typeof category === 'string' ? category : undefined,
      }))
      return html`<${Timeline} items=${items} />${omittedFrom(block.items)}`
    }
    default:
      return html`<${Tree} value=${block.type === 'tree' ? block.value : block} />`
  }
}

/** A panel that a collector described with blocks, and no browser code. */
export function Blocks({ blocks }: { blocks: Block[] }): View {
  return blocks
    .filter((block) => isPlain(block))
    .map((block) => {
      // A snapshot stores `undefined` as `{ $type: 'undefined' }`. Treat such an option as not
      // given.
      const given = Object.entries(block).filter(
        ([name, it]) => name === 'value' || it?.$type !== 'undefined',
      )
      const clean = Object.fromEntries(given) as Block
      return html`<${Section} title=${clean.title}>${contentOf(clean)}<//>`
    })
}
