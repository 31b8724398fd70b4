/**
 * The built browser code, by address. It is a module, not a folder of files, so that it
 * survives when the app is bundled. `scripts/build-ui.js` writes it.
 */
export declare const assets: Record<string, string>
