import { findProduct, type Product } from "./catalog";

export interface Line {
  product: Product;
  quantity: number;
}

export class Cart {
  readonly lines: Line[] = [];

  add(sku: string, quantity = 1): void {
    if (!Number.isInteger(quantity) || quantity < 1) throw new Error("Order at least one.");
    const line = this.lines.find(({ product }) => product.sku === sku);
    if (line) line.quantity += quantity;
    else this.lines.push({ product: findProduct(sku), quantity });
  }
}
