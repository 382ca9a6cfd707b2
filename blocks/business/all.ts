import { callToAction } from './call-to-action.ts'
import { faq } from './faq.ts'
import { feature, features } from './features.ts'
import { hero } from './hero.ts'
import { logos } from './logos.ts'
import { plan, pricing } from './pricing.ts'
import { person, team } from './team.ts'
import { testimonial, testimonials } from './testimonials.ts'

/** For a blocks field's `items`: the sections of a business page, with the blocks that go inside them. */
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
