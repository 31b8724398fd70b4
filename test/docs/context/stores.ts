export declare function sqliteStore(db: object): import('hono-lantern').Store
