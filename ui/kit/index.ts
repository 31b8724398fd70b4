// All that a built-in panel is made of. `theme.css` has the colours; `css/base.css` has the
// classes that any panel may use. A panel's top-level elements are spaced evenly for it.
export { useEffect, useLayoutEffect, useMemo, useRef, useState } from 'preact/hooks'
export {
  bytes,
  formatBytes,
  formatCount,
  formatMs,
  messageOf,
  ms,
  percent,
  plural,
} from '../../src/report/format.ts'
export { appFetch } from '../client/app-fetch.ts'
export type { TimelineRow } from './charts.ts'
export { categoryColour, DurationBar, Sparkline, Timeline } from './charts.ts'
export { Code } from './code.ts'
export { Button, Copy, download, Search, Segmented } from './controls.ts'
export { default as kitCss } from './css/index.css'
export { html, type View } from './html.ts'
export { Icon } from './icon.ts'
export { Badge, Empty, Finding, type MetricItem, Metrics, Section } from './layout.ts'
export { useMore } from './more.ts'
export type { PanelProps, Status } from './panel.ts'
export { copyable, fieldsOf, isOmitted, MASK, preview, splitOmitted } from './snapshot-node.ts'
export { editorUrl, Source, shortPath } from './source.ts'
export { adoptStyles } from './styles.ts'
export { type Column, Table } from './table.ts'
export { KeyValue, Tree, Value } from './tree.ts'
