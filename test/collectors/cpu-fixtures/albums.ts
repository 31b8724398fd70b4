import { setFlagsFromString } from 'node:v8'

// V8 may count a function that it has inlined, or replaced in mid-loop, as its caller.
setFlagsFromString('--no-use-osr')
setFlagsFromString('--no-turbo-inlining')
setFlagsFromString('--no-maglev')

// The types move the functions to other lines once this is compiled.
interface Album {
  title: string
}

export function rankAlbums(albums: Album[], forMs: number): number {
  const until = performance.now() + forMs
  let sum = 0
  while (performance.now() < until) for (const album of albums) sum += scoreAlbum(album)
  return sum
}

export function scoreAlbum({ title }: Album): number {
  let score = 0
  for (let n = 0; n < 20_000; n++) score = (score * 31 + title.charCodeAt(n % title.length)) % 9973
  return score
}
