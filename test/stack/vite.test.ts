import { execFileSync } from 'node:child_process'
import { writeFileSync } from 'node:fs'
import { join, resolve } from 'node:path'
import { expect, test } from 'vitest'
import { scratchFolder } from '../support/scratch.ts'

// In a process of its own, because Vitest maps stacks where Vite's dev server does not.
test('lines are the source lines in modules that Vite has loaded, also after an edit', () => {
  const root = scratchFolder()
  const file = join(root, 'app.ts')
  writeFileSync(
    file,
    `import { callSite } from '${resolve('src/stack/call-site.ts')}'
import { stackFrames } from '${resolve('src/stack/frames.ts')}'
export const where = (): unknown[] => [callSite(), stackFrames(new Error())[0]]
`,
  )
  const script = `
    import { readFileSync, writeFileSync } from 'node:fs'
    import { createServer } from 'vite'
    const [root, file] = process.argv.slice(1)
    const vite = await createServer({ root, configFile: false, logLevel: 'silent', server: { middlewareMode: true, ws: false, watch: null } })
    const before = (await vite.ssrLoadModule(file)).where()
    writeFileSync(file, '\\n\\n\\n' + readFileSync(file, 'utf8'))
    vite.environments.ssr.moduleGraph.onFileChange(file)
    console.log(JSON.stringify([...before, ...(await vite.ssrLoadModule(file)).where()]))
    await vite.close()`
  const output = execFileSync(process.execPath, ['--input-type=module', '-e', script, root, file])
  expect(JSON.parse(`${output}`)).toMatchObject([3, 3, 6, 6].map((line) => ({ file, line })))
})
