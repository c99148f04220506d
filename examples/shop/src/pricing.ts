import type { Cart } from "./cart";

const TAX_RATE = 0.2;
const SHIPPING = 495;
const FREE_SHIPPING_FROM = 5000;

export function subtotal(cart: Cart): number {
  return cart.lines.reduce((sum, line) => sum + line.product.priceInCents * line.quantity, 0);
}

export function shipping(amount: number): number {
  return amount >= FREE_SHIPPING_FROM ? 0 : SHIPPING;
}

/** What the customer pays, in whole cents. */
export function orderTotal(cart: Cart): number {
  const amount = subtotal(cart);
  return Math.round(amount * (1 + TAX_RATE)) + shipping(amount);
}
