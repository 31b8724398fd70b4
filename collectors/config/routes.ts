import type { Context } from 'hono'
import type { RouterRoute } from 'hono/types'
import { findTargetHandler } from 'hono/utils/handler'
import type { Captured, Scope } from '../../src/authoring/index.ts'
import { captureConstant } from '../../src/authoring/internal.ts'
import { matchedRoutes } from '../../src/hono/match-result.ts'
import { routeTableOf } from '../../src/hono/route-table.ts'

export interface RouteRow {
  method: string
  path: string
  name: string
  kind: 'middleware' | 'handler'
}

interface Routes {
  routes: Captured<RouteRow[]>
  allRoutes: boolean
}

function rowOf({ method, path, handler }: RouterRoute): RouteRow {
  const { name, length } = findTargetHandler(handler)
  return { method, path, name, kind: length > 1 ? 'middleware' : 'handler' }
}

/** Reads the app's route table, and takes a new snapshot of it only when routes have been added. */
export function routeReader(): (c: Context, scope: Scope) => Routes {
  const tables = new WeakMap<RouterRoute[], { length: number; rows: Routes['routes'] }>()
  return (c, scope) => {
    const table = routeTableOf(c)
    if (!table) return { routes: scope.capture(matchedRoutes(c).map(rowOf)), allRoutes: false }
    let known = tables.get(table)
    if (known?.length !== table.length) {
      known = { length: table.length, rows: captureConstant(scope, table.map(rowOf)) }
      tables.set(table, known)
    }
    return { routes: known.rows, allRoutes: true }
  }
}
