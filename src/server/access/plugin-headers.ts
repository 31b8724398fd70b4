// How the Vite plugin tells the API what only it can know.

/** On a request that the plugin relays to Lantern's own routes: the origin of Vite's pages. */
export const FRONT_END_HEADER = 'x-lantern-front-end'

/** On a request that the plugin has refused. Vite's proxy would make it look like a local one. */
export const REFUSED_HEADER = 'x-lantern-refused'
