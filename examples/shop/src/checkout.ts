import type { Cart } from "./cart";
import { orderTotal } from "./pricing";

export interface Order {
  email: string;
  totalInCents: number;
  placedAt: Date;
}

export function checkout(cart: Cart, email: string): Order {
  if (cart.lines.length === 0) throw new Error("The cart is empty.");
  const short = cart.lines.find(({ product, quantity }) => quantity > product.stock);
  if (short) throw new Error(`Not enough in stock: ${short.product.name}`);

  for (const { product, quantity } of cart.lines) product.stock -= quantity;
  return { email, totalInCents: orderTotal(cart), placedAt: new Date() };
}
