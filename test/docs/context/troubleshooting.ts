import type { Handler, Hono } from 'hono'

export const home: Handler = (c) => c.text('Home')
export declare function createApp(options: { init(app: Hono): void }): Hono
