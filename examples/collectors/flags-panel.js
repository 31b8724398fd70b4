export default function Flags({ data, html, hooks, kit, action }) {
  const [flags, setFlags] = hooks.useState(data)
  const toggle = async (name) => setFlags(await action('toggle', name))
  const button = (name) =>
    html`<${kit.Button} onClick=${() => toggle(name)}>${flags[name] ? 'On' : 'Off'}<//>`
  const columns = [
    { label: 'Flag', cell: (name) => name },
    { label: 'State', cell: button },
  ]
  return html`<${kit.Table} rows=${Object.keys(flags)} columns=${columns} />`
}
