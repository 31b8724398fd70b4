export { lanternToolbar } from 'hono-lantern/vite'
