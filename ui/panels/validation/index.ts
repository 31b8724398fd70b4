import type { ValidationData } from '../../../collectors/validation/index.ts'
import {
  Badge,
  Empty,
  Finding,
  html,
  MASK,
  Metrics,
  type PanelProps,
  plural,
  Section,
  Table,
  Value,
  type View,
} from '../../kit/index.ts'

export { default as css } from './validation.css'

type Validation = PanelProps<ValidationData>['data']['validations'][number]
type Field = Validation['fields'][number]

const TARGETS: Record<string, string> = {
  json: 'JSON body',
  form: 'Form',
  query: 'Query',
  param: 'Route parameters',
  header: 'Headers',
  cookie: 'Cookies',
}

const SOURCES = { form: 'form plugin', validator: 'validator', operation: '' }

const hasErrors = (field: Field): boolean => field.errors.length > 0
const isChanged = (field: Field): boolean =>
  'cleaned' in field && JSON.stringify(field.cleaned) !== JSON.stringify(field.submitted)
const dim = (text: string): View => html`<span class="dim">${text}</span>`

/** Strings keep their quotes and spaces, so that cleaning `" 7"` into `7` is visible. */
function shown(value: unknown): View {
  return typeof value === 'string' && value !== MASK
    ? html`<span class="value field-text">"${value}"</span>`
    : html`<${Value} value=${value} />`
}

function Fields({
  source,
  operation,
  target,
  vendor,
  valid,
  inputUnknown,
  errors,
  fields,
  omittedFields,
}: Validation): View {
  const name = operation ? `Input of ${operation}` : (TARGETS[target ?? ''] ?? 'Input')
  const by = [SOURCES[source], vendor].filter(Boolean).join(', ')
  const outcome = (field: Field): View => {
    if (hasErrors(field))
      return field.errors.map((text) => html`<div class="field-error">${text}</div>`)
    // Masked values always look equal, so we cannot say whether this one changed.
    if (field.cleaned === MASK) return shown(MASK)
    if ('cleaned' in field) return isChanged(field) ? shown(field.cleaned) : dim('unchanged')
    return dim(valid ? 'dropped' : 'no error')
  }
  const columns = [
    { label: 'Field', cell: (field: Field) => html`<code>${field.name || '(all)'}</code>` },
    {
      label: 'Submitted',
      grow: true,
      cell: (field: Field) =>
        'submitted' in field ? shown(field.submitted) : dim(inputUnknown ? 'unknown' : 'not sent'),
    },
    { label: valid ? 'Cleaned' : 'Errors', grow: true, cell: outcome },
  ]
  return html`<${Section} title=${name} actions=${html`${dim(by)}<${Badge} status=${valid ? 'ok' : 'warn'}>${valid ? 'valid' : 'refused'}<//>`}>
    ${errors.map((text) => html`<p class="field-error">${text}</p>`)}
    <${Table} label=${name} rows=${fields} empty="No fields" status=${(field: Field) => hasErrors(field) && 'warn'} columns=${columns} />
    ${omittedFields > 0 && dim(`${plural(omittedFields, 'more field')} not listed.`)}
  <//>`
}

export default function ValidationPanel({ data }: PanelProps<ValidationData>): View {
  const { count, failed, omitted, validations } = data
  if (count === 0) {
    return html`<${Empty} icon="validation" title="Nothing was validated">
      Fields appear here when a request goes through <code>validator()</code>, <code>zValidator()</code>, <code>sValidator()</code> or the <code>form</code> plugin, and when tRPC, oRPC or GraphQL refuses an input.<//>`
  }
  const fields = validations.flatMap((each) => each.fields)
  const wrong = fields.filter(hasErrors)
  const [first] = wrong
  const reason = first
    ? `${first.name}: ${first.errors[0]}`
    : validations.flatMap((it) => it.errors)[0]
  const title = first
    ? `${plural(wrong.length, 'field')} failed validation`
    : 'The input was refused'
  const metrics = [
    {
      label: 'Fields',
      value: validations.reduce((sum, it) => sum + it.omittedFields, fields.length),
    },
    {
      label: 'Errors',
      value: validations.reduce((sum, it) => sum + it.errorCount, 0),
      status: failed > 0 ? 'warn' : undefined,
    },
    failed < count && { label: 'Changed by cleaning', value: fields.filter(isChanged).length },
  ]
  return html`${failed > 0 ? html`<${Finding} status="warn" title=${title}>${reason}<//>` : html`<${Finding} status="ok" title="The input is valid" />`}
    <${Metrics} items=${metrics} />
    ${validations.map(Fields)}
    ${omitted > 0 && html`<p class="dim">${plural(omitted, 'more validation')} not listed.</p>`}`
}
