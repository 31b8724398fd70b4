// What `scripts/build-ui.js` provides.

declare module '*.css' {
  const minified: string
  export default minified
}

declare module 'lantern:panels' {
  /** A loader for each panel in `ui/panels/`, by its collector's name. */
  export const panels: Record<string, () => Promise<unknown>>
}
