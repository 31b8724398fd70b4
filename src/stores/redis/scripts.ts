import { FORMAT_VERSION } from '../../profiler/profile.ts'
import { END_OF_HEAD } from '../record.ts'

// Each change is one Lua script, so that no process ever sees half of it.

/** After the prefix, in the order of `KEYS`. */
export const KEY_NAMES = ['records', 'heads', 'order', 'pinned', 'bytes']

/** Every script takes the channel and the sender's name as its first arguments. */
const PRELUDE = `
local records, heads, order, pinned, bytes = unpack(KEYS)
local function isNewer(id)
  local version = string.match(redis.call('HGET', heads, id) or '', '^{"version":(%d+)')
  return version ~= nil and tonumber(version) > ${FORMAT_VERSION}
end
local function isPinned(id) return redis.call('SISMEMBER', pinned, id) == 1 end
local function sizeOf(id) return redis.call('HSTRLEN', records, id) end
local function remove(id)
  redis.call('DECRBY', bytes, sizeOf(id))
  redis.call('HDEL', records, id)
  redis.call('HDEL', heads, id)
  redis.call('ZREM', order, id)
end
local function publish(message) redis.call('PUBLISH', ARGV[1], ARGV[2] .. ' ' .. message) end
local function announce(id, head) publish((isPinned(id) and 'pinned ' or 'unpinned ') .. head) end
`

/**
 * Takes the two limits, then for each profile an id, a head, a record, and 1 if it is new. Gives 1
 * if it met a record of a newer version.
 */
export const SAVE = `${PRELUDE}
local metNewer = 0
-- A Redis that is short of memory may evict any key. The others follow from the records.
local count = redis.call('HLEN', records)
if count == 0 or count ~= redis.call('HLEN', heads) or count ~= redis.call('ZCARD', order)
  or redis.call('EXISTS', bytes) == 0 then
  redis.call('DEL', heads, order, bytes)
  for _, id in ipairs(redis.call('HKEYS', records)) do
    local record = redis.call('HGET', records, id)
    local endOfHead = string.find(record, '${END_OF_HEAD}', 1, true) or 100
    redis.call('HSET', heads, id, string.sub(record, 1, endOfHead - 1) .. '}')
    redis.call('ZADD', order, 0, id)
    redis.call('INCRBY', bytes, #record)
  end
end
local function scoreAt(rank) return tonumber(redis.call('ZRANGE', order, rank, rank, 'WITHSCORES')[2] or 0) end
local saved = {}
for i = 5, #ARGV, 4 do
  local id, head, record = ARGV[i], ARGV[i + 1], ARGV[i + 2]
  if isNewer(id) then metNewer = 1 else
    -- One that was evicted or cleared comes back as the oldest, so it pushes no other out.
    local position = ARGV[i + 3] == '1' and scoreAt(-1) + 1 or scoreAt(0) - 1
    redis.call('INCRBY', bytes, #record - sizeOf(id))
    redis.call('HSET', records, id, record)
    redis.call('HSET', heads, id, head)
    redis.call('ZADD', order, 'NX', position, id)
    table.insert(saved, id)
  end
end
local latest = redis.call('ZRANGE', order, -1, -1)[1]
local spareCount = tonumber(ARGV[3]) - redis.call('ZCARD', order)
local spareBytes = tonumber(ARGV[4]) - tonumber(redis.call('GET', bytes) or 0)
local rank = 0
while spareCount < 0 or spareBytes < 0 do
  local id = redis.call('ZRANGE', order, rank, rank)[1]
  if not id then break end
  if id == latest or isPinned(id) then rank = rank + 1 else
    spareCount, spareBytes = spareCount + 1, spareBytes + sizeOf(id)
    if isNewer(id) then rank, metNewer = rank + 1, 1 else remove(id) end
  end
end
for _, id in ipairs(saved) do
  local head = redis.call('HGET', heads, id)
  if head then announce(id, head) end
end
return metNewer
`

/** Takes an id, and SADD or SREM. Gives 0 if there is no such profile. */
export const PIN = `${PRELUDE}
local id = ARGV[3]
local head = redis.call('HGET', heads, id)
if not head or isNewer(id) then return 0 end
redis.call(ARGV[4], pinned, id)
announce(id, head)
return 1
`

export const CLEAR = `${PRELUDE}
for _, id in ipairs(redis.call('HKEYS', records)) do
  if not isPinned(id) and not isNewer(id) then remove(id) end
end
publish('clear')
`
