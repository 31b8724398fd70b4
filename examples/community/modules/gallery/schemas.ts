import { z } from 'zod'

export const MAX_FILE_MB = 4
export const MAX_FILE_BYTES = MAX_FILE_MB * 1024 * 1024
export const TOO_LARGE = `That file is too large. The limit is ${MAX_FILE_MB} MB.`

export const caption = z.object({
  title: z
    .string('Give the picture a title.')
    .trim()
    .min(1, 'Give the picture a title.')
    .max(60, 'Use at most 60 characters.'),
})

export const submission = caption.extend({
  file: z.file('Choose a picture.').min(1, 'Choose a picture.').max(MAX_FILE_BYTES, TOO_LARGE),
})
