import { CartService } from '../../../examples/adoption/before/cart.service';
import dataSource from '../../../examples/adoption/before/data-source';
import { LineService } from '../../../examples/adoption/before/line.service';
import { SignUpService } from '../../../examples/adoption/before/sign-up.service';
import { testShop } from '../../../examples/adoption/shop-tests';
import { useShop } from './use-shop';

const shop = useShop(dataSource, { SignUpService, CartService, LineService });
testShop(shop);
