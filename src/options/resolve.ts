import type { Context } from 'hono'
import type { AnyCollector } from '../authoring/collector.ts'
import type { RedactOption } from '../masking/redaction.ts'
import type { RegisteredCollector } from '../profiler/collector-registry.ts'
import { type EntryRenderer, entryRenderer } from '../profiler/entries.ts'
import { warnOnce } from '../profiler/faults.ts'
import type { Entry } from '../profiler/profile.ts'
import type { Store } from '../stores/store.ts'
import { optionError } from './check.ts'
import { editorTemplate } from './editors.ts'
import { isDevelopment } from './environment.ts'
import { findIneffectiveOptions } from './ineffective-options.ts'
import { validateOptions } from './lantern-rules.ts'
import { didYouMean } from './rules.ts'

export interface AccessOptions {
  /** Host names besides the local ones. `*.shop.test` is its subdomains, `.shop.test` itself too. */
  hosts?: readonly string[] | undefined
  /** Client addresses or CIDR ranges besides loopback. */
  addresses?: readonly string[] | undefined
  /** Front ends on other origins that may load the toolbar, such as `http://localhost:3001`. */
  origins?: readonly string[] | undefined
  /** A further condition. Anything but `true`, or a throw, means no. */
  when?: ((c: Context) => boolean | Promise<boolean>) | undefined
}

/** How each key of `toolbar.entries` is set, given the data that its collector stores. */
export type EntrySettings<Data> = {
  [Name in keyof Data]?: boolean | null | ((data: Data[Name]) => Entry | null)
} & Record<string, boolean | null | undefined | ((data: never) => Entry | null)>

export interface ToolbarOptions<Data = object> {
  /** Default `'bottom'`. */
  position?: 'bottom' | 'top' | undefined
  /** Omit entries that have nothing to show. Default true. */
  autoHide?: boolean | undefined
  /** `false` or `null` hides an entry, and a function replaces how it is drawn. */
  entries?: EntrySettings<Data> | undefined
}

export type CollectorSettings = Record<string, AnyCollector | false | null | undefined>

export interface ProfilerOptions<Collectors = CollectorSettings, Data = object> {
  /** Default: `NODE_ENV` is unset or `'development'`. */
  enabled?: boolean | undefined
  /** The tool's own routes, relative to where it is mounted. Default `'/_lantern'`. */
  path?: string | undefined
  /** The URL path at which the browser reaches `path`, if a proxy changes it. */
  publicPath?: string | undefined
  /** Which requests to profile. Default: all. */
  match?: ((c: Context) => boolean) | undefined
  allow?: AccessOptions | undefined
  /** Rethrow a collector's fault. */
  strict?: boolean | undefined
  /** The app's configuration, for the config panel. */
  config?: object | undefined
  /** More names to mask, and names to show. A list means `names`, and `false` masks nothing. */
  redact?: RedactOption | undefined
  /** Merged over the default collectors. `false` or `null` removes one. */
  collectors?: Collectors | undefined
  /** `false` profiles, but adds no toolbar to pages. */
  toolbar?: ToolbarOptions<Data> | boolean | undefined
  store?: Store | undefined
  /** A known editor, or a URL template with `{file}` and `{line}`. Default `'vscode'`. */
  editor?: string | undefined
}

export interface ResolvedOptions {
  enabled: boolean
  /** Requests with no known peer are admitted only if the user said `enabled: true`. */
  explicitlyEnabled: boolean
  path: string
  publicPath: string | undefined
  match: ProfilerOptions['match']
  allow: AccessOptions
  strict: boolean
  redact: RedactOption
  config: object | undefined
  collectors: RegisteredCollector[]
  /** In the order of the bar. */
  entryRenderers: EntryRenderer[]
  inject: boolean
  position: 'bottom' | 'top'
  autoHide: boolean
  store: Store
  editor: string
}

export interface Defaults {
  collectors(): AnyCollector[]
  store(): Store
}

/** Checks the options and fills in the defaults. A mistake throws, and says what to change. */
export function resolveOptions(options: ProfilerOptions, defaults: Defaults): ResolvedOptions {
  validateOptions(options)
  const toolbar = typeof options.toolbar === 'object' ? options.toolbar : {}
  const known = new Map(defaults.collectors().map((collector) => [collector.name, collector]))
  for (const warning of findIneffectiveOptions(options, [...known.keys()]))
    warnOnce(`lantern(): ${warning}`)
  const collectors = new Map(known as Map<string, RegisteredCollector>)
  for (const [name, collector] of Object.entries(options.collectors ?? {})) {
    if (collector) collectors.set(name, collector as RegisteredCollector)
    else if (collector !== undefined) collectors.delete(name)
  }
  return {
    enabled: options.enabled ?? isDevelopment(),
    explicitlyEnabled: options.enabled === true,
    path: (options.path ?? '/_lantern').replace(/\/+$/, ''),
    publicPath: options.publicPath?.replace(/\/+$/, ''),
    match: options.match,
    allow: options.allow ?? {},
    strict: options.strict ?? false,
    redact: options.redact ?? [],
    config: options.config,
    collectors: [...collectors.values()],
    entryRenderers: entryRenderersFor(
      collectors,
      [...known.keys()],
      toolbar.entries ?? {},
      options.collectors ?? {},
    ),
    inject: options.toolbar !== false,
    position: toolbar.position ?? 'bottom',
    autoHide: toolbar.autoHide ?? true,
    store: options.store ?? defaults.store(),
    editor: editorTemplate(options.editor ?? 'vscode'),
  }
}

/** The default order first, then the entries as written, then the collectors that are not listed. */
function entryRenderersFor(
  collectors: Map<string, RegisteredCollector>,
  defaultOrder: string[],
  entries: EntrySettings<object>,
  settings: CollectorSettings,
): EntryRenderer[] {
  const names = new Set([...defaultOrder, ...Object.keys(entries), ...collectors.keys()])
  return [...names].flatMap((name) => {
    const setting = Object.hasOwn(entries, name) ? entries[name] : undefined
    const collector = collectors.get(name)
    // Removing a collector removes its entry, even one that another config file asks for.
    if (!collector && setting && !Object.hasOwn(settings, name)) {
      const problem = `The entry "toolbar.entries.${name}" has no collector.`
      throw optionError('lantern', problem + didYouMean(name, collectors.keys()))
    }
    if (!collector || setting === false || setting === null) return []
    return [
      entryRenderer(
        collector,
        typeof setting === 'function' ? (setting as EntryRenderer['draw']) : undefined,
      ),
    ]
  })
}
