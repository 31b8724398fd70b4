import { panels } from 'lantern:panels'
import type { Profile, ProfileEntry } from '../../src/profiler/profile.ts'
import { api, base } from '../client/index.ts'
import { isImported } from '../client/profile-cache.ts'
import { navigate } from '../client/selection.ts'
import {
  adoptStyles,
  Button,
  Empty,
  Finding,
  html,
  messageOf,
  type PanelProps,
  Tree,
  useLayoutEffect,
  useRef,
  useState,
  type View,
} from '../kit/index.ts'
import { Blocks } from './blocks.ts'
import { ErrorBoundary } from './error-boundary.ts'
import { hooks, kit } from './public-kit.ts'

interface PanelModule {
  default?: unknown
  css?: unknown
}

interface PanelHostProps extends Pick<PanelProps<unknown>, 'refresh' | 'replay'> {
  entry: ProfileEntry
  profile: Profile
}

/** A browser remembers that an import failed, so each new try needs a new address. */
let failures = 0

/** An imported profile is untrusted and could name any module, so it gets built-in panels only. */
function loaderOf(
  { panel }: ProfileEntry,
  imported: boolean,
): (() => Promise<unknown>) | undefined {
  const { builtin, module } = Object(panel)
  if (Object.hasOwn(panels, builtin)) return panels[builtin]
  if (imported || !/^panels\/[^/]+\/[\w-]+$/.test(module)) return undefined
  return () => import(base + module + (failures ? `?try=${failures}` : ''))
}

/** One collector's panel: built-in, module or blocks. Its `key` must name the profile and entry. */
export function PanelHost({ entry, profile, refresh, replay }: PanelHostProps): View {
  const { name, label, panel } = entry
  const imported = isImported(profile.id)
  const load = loaderOf(entry, imported)
  const element = useRef<HTMLElement>(null)
  const [loaded, setLoaded] = useState<{ Panel?: unknown; problem?: string }>({})

  async function start(): Promise<void> {
    if (!load) return
    try {
      const { default: Panel, css } = (await load()) as PanelModule
      if (typeof Panel !== 'function') throw new Error('Its default export is not a component.')
      if (typeof css === 'string' && element.current) {
        adoptStyles(element.current, `[data-panel="${CSS.escape(name)}"]{${css}}`)
      }
      setLoaded({ Panel })
    } catch (error) {
      failures++
      setLoaded({ problem: messageOf(error) })
    }
  }
  useLayoutEffect(() => void start(), [!load])

  const [action] = useState(() => async (actionName: string, input: unknown = {}) => {
    if (imported) throw new Error('This profile came from a file, so its actions cannot run.')
    const path = [profile.id, 'actions', name, actionName].map(encodeURIComponent).join('/')
    return (await api<{ result: unknown }>(`profiles/${path}`, input)).result
  })

  const data = profile.collectors[name]
  const error = profile.errors.find(({ collector }) => collector === name)
  const tree = data !== undefined && html`<${Tree} value=${data} />`

  function content(): View {
    const { Panel, problem } = loaded
    if (error)
      return html`<${Finding} status="error" title=${name === 'lantern' ? 'Lantern itself failed' : `The collector "${name}" failed`}>${error.message}<//>${tree}`
    if (problem) {
      const retry = html`<${Button} onClick=${start}>Try again<//>`
      return html`<${Finding} status="error" title="This panel failed to load" actions=${retry}>${problem}<//>${tree}`
    }
    if (Array.isArray(panel)) return html`<${Blocks} blocks=${panel} />`
    if (!load) {
      return entry.empty
        ? html`<${Empty} icon=${entry.icon} title="Nothing to show">Its <code>entry</code> returned null for this request. This is what it collected.<//>${tree}`
        : tree
    }
    const props =
      'module' in Object(panel)
        ? { data, html, hooks, kit, action }
        : { data, profile, action, refresh, replay, open: navigate, imported }
    return Panel ? html`<${Panel} ...${props} />` : null
  }

  return html`<div class="panel" role="tabpanel" tabindex="0" aria-label=${label} data-panel=${name} ref=${element}
    aria-busy=${!!load && !loaded.Panel && !loaded.problem}>
    <${ErrorBoundary} title="This panel failed" data=${data}>${content()}<//>
  </div>`
}
