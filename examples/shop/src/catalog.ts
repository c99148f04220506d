export interface Product {
  sku: string;
  name: string;
  priceInCents: number;
  stock: number;
}

const products: Product[] = [
  { sku: "sencha", name: "Sencha, 100 g", priceInCents: 1250, stock: 40 },
  { sku: "assam", name: "Assam, 250 g", priceInCents: 980, stock: 65 },
  { sku: "teapot", name: "Cast-iron teapot", priceInCents: 5400, stock: 6 },
  { sku: "kettle", name: "Gooseneck kettle", priceInCents: 7900, stock: 3 },
];

export function findProduct(sku: string): Product {
  const product = products.find((candidate) => candidate.sku === sku);
  if (!product) throw new Error(`Unknown product: ${sku}`);
  return product;
}
