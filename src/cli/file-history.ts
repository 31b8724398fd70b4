import { existsSync, readdirSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { defaultDir } from '../stores/file/default-dir.ts'
import { isRecordFile } from '../stores/file/folder.ts'

const upFrom = (folder: string): string[] =>
  dirname(folder) === folder ? [folder] : [folder, ...upFrom(dirname(folder))]

export const hasProfiles = (folder: string): boolean =>
  existsSync(folder) && readdirSync(folder).some(isRecordFile)

/** The nearest folder with a package.json, or else this one. */
export const projectOf = (folder: string): string =>
  upFrom(folder).find((each) => existsSync(join(each, 'package.json'))) ?? folder

/**
 * Where the app in `folder` keeps its profiles, if it has any. That depends on where the app was
 * started, which may be a folder further up, such as a workspace's root.
 */
export function findStoreFolder(folder: string): string | undefined {
  const script = join(folder, 'index.js')
  return [folder, ...upFrom(folder).map((cwd) => defaultDir(script, cwd))].find(hasProfiles)
}
