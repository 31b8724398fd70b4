import type { CacheCommand } from '../../../collectors/cache/data.ts'
import {
  Badge,
  Copy,
  DurationBar,
  formatBytes,
  formatCount,
  formatMs,
  html,
  KeyValue,
  plural,
  Source,
  Table,
  type View,
} from '../../kit/index.ts'

function result({ error, pending, hit, hits, misses = 0 }: CacheCommand): View {
  if (error !== undefined) return html`<${Badge} status="error">error<//>`
  if (pending) return html`<${Badge}>pending<//>`
  if (hit === undefined) return null
  const text =
    hits === undefined
      ? hit
        ? 'hit'
        : 'miss'
      : `${formatCount(hits)} of ${formatCount(hits + misses)} hit`
  return html`<${Badge} status=${hit ? 'ok' : 'warn'}>${text}<//>`
}

const name = ({ client, store, command }: CacheCommand): string =>
  client === 'KV' ? `${store}.${command}` : command

function details(it: CacheCommand): View {
  const { key, error, client, server, site } = it
  const rows = [
    key && ['Key', html`<code>${key}</code> <${Copy} text=${key} label="Copy the key" />`],
    error && ['Error', error],
    ['Through', server ? `${client}, to ${server}` : client],
    site && ['From', html`<${Source} site=${site} full />`],
    ['Began after', formatMs(it.startMs)],
  ]
  return html`<${KeyValue} rows=${rows} />`
}

export function Commands({ shown, all }: Record<'shown' | 'all', CacheCommand[]>): View {
  const max = Math.max(...all.map((it) => it.durationMs))
  const columns = [
    {
      label: 'Command',
      sort: name,
      cell: (it: CacheCommand) =>
        html`<code><strong>${name(it)}</strong></code> ${it.batch && html`<${Badge}>${it.batch}<//>`}`,
    },
    {
      label: 'Key',
      grow: true,
      sort: (it: CacheCommand) => it.key,
      cell: ({ key, keyNumber, keyCount, error }: CacheCommand) =>
        html`<code class="clamp">${key}${keyNumber && html` <span class="dim" title="Commands for the same key have the same number">#${keyNumber}</span>`}</code>${(error || keyCount) && html`<small>${error || plural(keyCount ?? 0, 'key')}</small>`}`,
    },
    { label: 'Result', cell: result },
    {
      label: 'Size',
      align: 'end',
      optional: true,
      sort: (it: CacheCommand) => it.bytes ?? -1,
      cell: (it: CacheCommand) => it.bytes !== undefined && formatBytes(it.bytes),
    },
    all.some((it) => it.site) && {
      label: 'From',
      optional: true,
      cell: (it: CacheCommand) => html`<${Source} site=${it.site} />`,
    },
    {
      label: 'Time',
      align: 'end',
      sort: (it: CacheCommand) => it.durationMs,
      cell: (it: CacheCommand) =>
        it.pending ? '–' : html`<${DurationBar} ms=${it.durationMs} max=${max} category="cache" />`,
    },
  ]
  return html`<${Table} label="Cache commands" rows=${shown} columns=${columns} expand=${details} empty="No command matches."
    rowKey=${(it: CacheCommand) => all.indexOf(it)} status=${(it: CacheCommand) => it.error !== undefined && 'error'} />`
}
