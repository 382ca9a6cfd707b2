import type { ModulePart } from 'flexedge/module'
import type { Settings } from './options.ts'
import { customersScreen } from './screens/customers.ts'
import { mailingsScreen } from './screens/mailings.ts'
import { membersScreen } from './screens/members.ts'
import { paidPagesScreen } from './screens/paid-pages.ts'
import { productsScreen } from './screens/products.ts'
import { purchasesScreen } from './screens/purchases.ts'
import { problems } from './status.ts'

export const manage = (settings: Settings): ModulePart<'screens' | 'status'> => ({
  status: (ctx) => problems(ctx, settings),
  screens: [
    paidPagesScreen(settings),
    membersScreen(settings),
    mailingsScreen,
    purchasesScreen,
    productsScreen,
    customersScreen,
  ],
})
