// Everything that built-in panels import. `theme.css` has the colours, and `css/base.css` the
// classes that any panel may use. The workspace spaces a panel's top-level elements evenly.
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
export { BodySection } from './body.ts'
export { categoryColour, DurationBar, Sparkline } from './charts.ts'
export { Code } from './code.ts'
export { Button, Copy, download, Search, Segmented } from './controls.ts'
export { default as kitCss } from './css/index.css'
export { html, type View } from './html.ts'
export { Icon } from './icon.ts'
export { Badge, Empty, Finding, type MetricItem, Metrics, Section } from './layout.ts'
export type { PanelProps, Status } from './panel.ts'
export { useShowMore } from './show-more.ts'
export { copyable, fieldsOf, isOmitted, MASK, preview, splitOmitted } from './snapshot-node.ts'
export { editorUrl, Source, shortPath } from './source.ts'
export { adoptStyles } from './styles.ts'
export { type Column, Table } from './table.ts'
export { Timeline, type TimelineRow } from './timeline.ts'
export { KeyValue, Tree, Value } from './tree.ts'
