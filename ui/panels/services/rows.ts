import type { ServiceCall, ServicesData } from '../../../collectors/services/index.ts'
import type { Snapshot } from '../../../src/snapshot/types.ts'
import { formatCount, html, type PanelProps, type View } from '../../kit/index.ts'

export type Props = PanelProps<ServicesData>
export type Call = Snapshot<ServiceCall>

export const nameOf = (it: { service: string; operation: string }): string =>
  `${it.service}.${it.operation}`
export const lines = (items: View[]): View => items.map((item) => html`<div>${item}</div>`)
export const unlessZero = (count: number): View => count > 0 && formatCount(count)
