import { useCallback, useEffect, useMemo, useReducer, useRef, useState } from 'preact/hooks'
import {
  Badge,
  Button,
  Code,
  Copy,
  Empty,
  Finding,
  formatBytes,
  formatMs,
  KeyValue,
  Metrics,
  Section,
  Source,
  Table,
  Timeline,
  Tree,
} from '../kit/index.ts'

// What a custom `{ module }` panel is given. This is public API, listed in docs/panel-kit.md, so
// nothing may be removed.

export const hooks = Object.freeze({
  useCallback,
  useEffect,
  useMemo,
  useReducer,
  useRef,
  useState,
})

export const kit = Object.freeze({
  Badge,
  Button,
  Code,
  Copy,
  Empty,
  Finding,
  KeyValue,
  Metrics,
  Section,
  Source,
  Table,
  Timeline,
  Tree,
  formatBytes,
  formatMs,
})
