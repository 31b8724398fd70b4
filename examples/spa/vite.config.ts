import { lanternToolbar } from 'hono-lantern/vite'
import { defineConfig } from 'vite'

const server = process.env.API_URL ?? 'http://127.0.0.1:3000'

export default defineConfig({
  plugins: [lanternToolbar({ server })], // the front end's whole set-up
  server: { proxy: { '/trpc': server } },
})
