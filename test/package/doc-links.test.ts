import { execFileSync } from 'node:child_process'
import { existsSync, readFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { expect, test } from 'vitest'

const CODE_BLOCK = /^ *(`{3,}).*?^ *\1/gms
const CODE_SPAN = /(`+).+?\1/gs
/** The target of `[text](target)`, or of the definition `[name]: target`. */
const LINK = /(?<=\]\(|^\[[^\]]+\]: +)[^\s)]+/gm
const HAS_SCHEME = /^[a-z]+:/i

const pages = execFileSync('git', ['ls-files', '-co', '--exclude-standard', '*.md'])
  .toString()
  .split('\n')
  .filter((page) => existsSync(page))

const proseOf = (page) => readFileSync(page, 'utf8').replace(CODE_BLOCK, '')

function relativeLinksIn(page) {
  const links = proseOf(page).replace(CODE_SPAN, '').match(LINK) ?? []
  return links.filter((link) => !HAS_SCHEME.test(link))
}

/** The anchors that GitHub gives a page's headings. It numbers those that repeat. */
function anchorsOf(page) {
  const anchors = new Set()
  for (const [, heading] of proseOf(page).matchAll(/^#+ (.+)/gm)) {
    const slug = heading
      .toLowerCase()
      .replace(/\]\(.*?\)|[^\p{L}\d _-]/gu, '')
      .replaceAll(' ', '-')
    let anchor = slug
    for (let repeat = 1; anchors.has(anchor); repeat++) anchor = `${slug}-${repeat}`
    anchors.add(anchor)
  }
  return anchors
}

function resolves(link, page) {
  const [path, anchor] = link.split('#').map(decodeURIComponent)
  const target = path ? join(dirname(page), path) : page
  if (!existsSync(target)) return false
  return !anchor || !target.endsWith('.md') || anchorsOf(target).has(anchor)
}

test('the pages and their links are found', () => {
  expect(pages).toContain('docs/options.md')
  expect(relativeLinksIn('README.md')).toContain('docs/options.md')
})

test.each(pages)('every relative link and anchor in %s resolves', (page) => {
  expect(relativeLinksIn(page).filter((link) => !resolves(link, page))).toEqual([])
})
