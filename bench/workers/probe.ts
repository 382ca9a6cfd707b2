import { createWorker } from 'flexedge'
import { definition } from './definition.ts'
import { metered } from './meter.ts'

// The sitemap's copy for the memory cache would hide what streaming itself holds.
const templates = definition.templates.map((each) =>
  each.name === 'sitemap' ? { ...each, cache: false as const } : each,
)

export default metered(createWorker({ ...definition, templates }))
