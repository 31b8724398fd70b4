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

// What a `{ module }` panel is given. It is public: docs/panel-kit.md lists it, and nothing leaves.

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
