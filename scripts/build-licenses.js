import { readdirSync, readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'

const PACKAGE = /^.*node_modules\/((?:@[^/]+\/)?[^/]+)/

/** Writes the licences of the packages that these bundled files came from. */
export function writeLicenses(files) {
  const folders = new Map(
    files.flatMap((file) => {
      const [folder, name] = PACKAGE.exec(file.replaceAll('\\', '/')) ?? []
      return name ? [[name, folder]] : []
    }),
  )
  const sections = [...folders].sort().map(([name, folder]) => {
    const file = readdirSync(folder).find((each) => /^licen[cs]e/i.test(each))
    if (!file) throw new Error(`${name} is bundled, but has no licence file.`)
    return `## ${name}\n\n${readFileSync(join(folder, file), 'utf8').trim()}\n`
  })
  writeFileSync('dist/LICENSES.md', `# Packages that are bundled here\n\n${sections.join('\n')}`)
}
