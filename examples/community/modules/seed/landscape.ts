import sharp from 'sharp'

const WIDTH = 1200
const HEIGHT = 800
/** Pixels for each unit of the drawing. The first run's time grows with its square. */
const SCALE = 0.75

type Random = () => number
type Palette = [zenith: string, sky: string, horizon: string, sun: string, land: string]

const PALETTES: Palette[] = [
  ['#2b2463', '#c2527f', '#ffb870', '#fff3d1', '#1a1336'],
  ['#0d2c4f', '#2f7f9e', '#ffd9a3', '#fffbea', '#071a2b'],
  ['#5a2a52', '#e8664f', '#ffd27a', '#fff8dc', '#2a1024'],
  ['#070d2b', '#25357a', '#8f8fd6', '#f2f4ff', '#060920'],
  ['#41639c', '#d99aa8', '#ffe0bd', '#ffffff', '#1d2447'],
  ['#0b3140', '#2e8c85', '#e6eab0', '#fffde8', '#06201f'],
]

/** The same numbers for the same seed, so that the demo looks the same everywhere. */
function randomFrom(seed: number): Random {
  let state = (seed + 11) * 48_271_123
  return () => {
    state = (state * 16_807) % 2_147_483_647
    return state / 2_147_483_647
  }
}

const times = (count: number, draw: (index: number) => string): string =>
  Array.from({ length: count }, (_, index) => draw(index)).join('')

/** Heights across the picture. Each round puts a displaced point between every two. */
function skyline(random: Random, base: number, height: number): number[] {
  let points = Array.from({ length: 5 }, () => base - random() * height)
  for (let spread = height * 0.6; points.length < 200; spread *= 0.5) {
    points = points.flatMap((y, index, all) => {
      const next = all[index + 1]
      return next === undefined ? [y] : [y, (y + next) / 2 + (random() - 0.5) * spread]
    })
  }
  return points
}

function pine(x: number, y: number, size: number): string {
  return times(5, (tier) => {
    const half = size * (0.07 + tier * 0.035)
    const top = y - size + tier * size * 0.17
    return `M${x} ${top}l${half} ${size * 0.36}h${-2 * half}z`
  })
}

function ridge(random: Random, base: number, height: number, trees: number): string {
  const points = skyline(random, base, height)
  const step = WIDTH / (points.length - 1)
  const outline = points.map((y, index) => `L${index * step} ${y}`).join('')
  const forest = times(trees, () => {
    const at = Math.floor(random() * points.length)
    return pine(at * step, (points[at] ?? base) + 10, 50 + random() * 110)
  })
  return `M0 ${HEIGHT}${outline}V${HEIGHT}z${forest}`
}

function scene(seed: number, title: string): string {
  const random = randomFrom(seed)
  const [zenith, sky, horizon, sun, land] = PALETTES[seed % PALETTES.length] as Palette
  const hasWater = /lake|inlet/.test(title)
  const shore = hasWater ? 540 : HEIGHT
  const [x, y] = [300 + random() * 600, shore * (0.36 + random() * 0.08)]
  const stars = times(70, () => {
    const [cx, cy] = [random() * WIDTH, random() ** 2 * 260]
    return `<circle cx="${cx}" cy="${cy}" r="${0.5 + random()}" opacity="${0.8 - cy / 330}"/>`
  })
  const ridges = times(5, (layer) => {
    const trees = layer === 4 && /pines|valley|inlet/.test(title) ? 34 : 0
    const path = ridge(random, shore * (0.66 + layer * 0.083), shore * (0.26 - layer * 0.04), trees)
    return `<path d="${path}" fill="url(#haze)"/>
      <path d="${path}" fill="${land}" opacity="${0.2 + layer * 0.2}"/>`
  })
  const ripples = times(40, () => {
    const [length, depth] = [20 + random() * 130, 8 + random() * 250]
    const left = x - length / 2 + (random() - 0.5) * depth * 1.6
    return `<rect x="${left}" y="${shore + depth}" width="${length}" height="2" opacity=".22"/>`
  })
  const water = `<g clip-path="url(#water)">
    <use href="#view" transform="translate(0 ${shore * 1.6}) scale(1 -.6)"/>
    <rect width="100%" height="100%" fill="${sky}" opacity=".3"/><g fill="${sun}">${ripples}</g></g>`
  return `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 ${WIDTH} ${HEIGHT}"
    width="${WIDTH * SCALE}" height="${HEIGHT * SCALE}">
    <linearGradient id="sky" x2="0" y2="${shore * 0.62}" gradientUnits="userSpaceOnUse">
      <stop stop-color="${zenith}"/><stop offset=".55" stop-color="${sky}"/>
      <stop offset="1" stop-color="${horizon}"/></linearGradient>
    <linearGradient id="haze" x2="0" y2="1">
      <stop stop-color="${sky}"/><stop offset=".7" stop-color="${horizon}"/></linearGradient>
    <radialGradient id="glow"><stop stop-color="${sun}" stop-opacity=".7"/>
      <stop offset="1" stop-color="${horizon}" stop-opacity="0"/></radialGradient>
    <clipPath id="land"><rect width="100%" height="${shore}"/></clipPath>
    <clipPath id="water"><rect y="${shore}" width="100%" height="100%"/></clipPath>
    <g id="view" clip-path="url(#land)">
      <rect width="100%" height="100%" fill="url(#sky)"/><g fill="white">${stars}</g>
      <circle cx="${x}" cy="${y}" r="260" fill="url(#glow)"/>
      <circle cx="${x}" cy="${y}" r="${36 + random() * 30}" fill="${sun}"/>${ridges}</g>
    ${hasWater ? water : ''}</svg>`
}

/** A made-up landscape as a JPEG. The title's last word picks water or trees. */
export function paintLandscape(seed: number, title: string): Promise<Buffer> {
  return sharp(Buffer.from(scene(seed, title)))
    .jpeg({ quality: 95, optimiseCoding: false })
    .toBuffer()
}
