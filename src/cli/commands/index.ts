import type { Command } from '../command.ts'
import { check } from './check.ts'
import { compare } from './compare.ts'
import { list } from './list.ts'
import { request } from './request.ts'
import { show } from './show.ts'

/** The commands that are MCP tools too. */
export const TOOLS: Record<string, Command> = { list, show, request, compare, check }
