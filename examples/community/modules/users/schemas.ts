import { z } from 'zod'

const RESERVED_NAMES = /\b(admin|administrator|moderator|afterglow)\b/i

const email = z
  .string('Enter your email address.')
  .trim()
  .toLowerCase()
  .pipe(z.email('That is not an email address.').max(254, 'That address is too long.'))

export const registration = z
  .object({
    name: z
      .string('Enter your name.')
      .trim()
      .min(2, 'Use at least 2 characters.')
      .max(40, 'Use at most 40 characters.')
      .refine((name) => !RESERVED_NAMES.test(name), 'That name is kept for the staff.'),
    email,
    password: z.string('Choose a password.').min(10, 'Use at least 10 characters.'),
    passwordAgain: z.string('Repeat the password.'),
  })
  .refine(({ password, passwordAgain }) => password === passwordAgain, {
    path: ['passwordAgain'],
    error: 'The two passwords differ.',
  })

export const attempt = z.object({
  email,
  password: z.string('Enter your password.').min(1, 'Enter your password.'),
})
