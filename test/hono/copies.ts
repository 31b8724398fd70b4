import { createRequire } from 'node:module'

const require = createRequire(import.meta.url)

/** Loaders of Hono's modules. None gives the copy that Lantern imports. */
export const COPIES = [
  ['the CommonJS build', async (path = '') => require(`hono${path}`)],
  ['Hono 4.8', (path = '') => import(/* @vite-ignore */ `hono48${path}`)],
  ['Hono 4.8 as CommonJS', async (path = '') => require(`hono48${path}`)],
  ['Hono 5', (path = '') => import(/* @vite-ignore */ `hono5${path}`)],
]
