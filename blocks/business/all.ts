import { callToAction } from './call-to-action.ts'
import { faq } from './faq.ts'
import { feature, features } from './features.ts'
import { hero } from './hero.ts'
import { logos } from './logos.ts'
import { plan, pricing } from './pricing.ts'
import { person, team } from './team.ts'
import { testimonial, testimonials } from './testimonials.ts'

/**
 * All the sections of a business page, with the blocks that go inside them. Add `button`,
 * `accordion` and `text` to the field too, because the sections use them.
 *
 * @example
 * field.blocks({ renderer: contentRenderer, blocks: [text, button, accordion, ...businessBlocks] })
 */
export const businessBlocks = [
  hero,
  features,
  feature,
  callToAction,
  testimonials,
  testimonial,
  pricing,
  plan,
  faq,
  team,
  person,
  logos,
] as const
