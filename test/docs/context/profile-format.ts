export declare const profile: import('hono-lantern').Profile & {
  collectors: { db: import('hono-lantern/collectors').DbData }
}
