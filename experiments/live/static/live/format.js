// Numbers as the pages show them, and text put into elements as text.

const digits = (least, most = least) =>
  new Intl.NumberFormat("en-US", { minimumFractionDigits: least, maximumFractionDigits: most });
const WHOLE = digits(0);
const CENTS = digits(2);
const TENTHS = digits(0, 1);

function dollars(amount, format) {
  const text = format.format(Math.abs(amount));
  return `${amount < 0 && /[1-9]/.test(text) ? "−" : ""}$${text}`;
}

export const money = (amount) => dollars(amount, WHOLE);
export const price = (amount) => dollars(amount, CENTS);
export const megawatts = (amount) => `${TENTHS.format(amount)} MW`;

export function clock(seconds) {
  const whole = Math.ceil(seconds);
  return `${Math.floor(whole / 60)}:${String(whole % 60).padStart(2, "0")}`;
}

/** Unchanged text is left alone, so that a screen reader does not repeat it. */
export function setText(element, text) {
  if (element.textContent !== String(text)) element.textContent = text;
}

/** Fill each `[data-show=name]` under `root` with `values[name]`. */
export function show(root, values) {
  for (const element of root.querySelectorAll("[data-show]")) {
    if (element.dataset.show in values) setText(element, values[element.dataset.show]);
  }
}

/** People type "$35", "35,5" and "1,250.00". Anything that is no number gives NaN. */
export function readNumber(text) {
  const bare = text.replace(/[\s$]/g, "").replace("−", "-");
  const grouped = /^[1-9]\d{0,2}(,\d{3})+(\.\d*)?$/.test(bare);
  const plain = grouped ? bare.replaceAll(",", "") : bare.replace(",", ".");
  return /^-?(\d+\.?\d*|\.\d+)$/.test(plain) ? Number(plain) : NaN;
}
