import { PDFDocument, type PDFFont, type PDFPage, rgb, StandardFonts } from 'pdf-lib';
import { DAY } from '../../shared/util/time.ts';
import { Dice } from './random.ts';

type Article = [description: string, cents: number];

interface Vendor {
  name: string;
  address: string;
  articles: Article[];
}

const VENDORS: Vendor[] = [
  {
    name: 'Alder Paper Ltd',
    address: '12 Mill Lane, Norwich',
    articles: [
      ['Sketch paper A3', 1450],
      ['Card stock', 890],
      ['Archive boxes', 2275],
    ],
  },
  {
    name: 'Brightwire Hosting Ltd',
    address: '4 Dock Road, Leeds',
    articles: [
      ['Build servers', 18_900],
      ['Object storage', 4215],
      ['Support plan', 9900],
    ],
  },
  {
    name: 'Copperleaf Catering Ltd',
    address: '88 Market Street, York',
    articles: [
      ['Team lunch', 1680],
      ['Coffee beans', 2150],
      ['Fruit basket', 2900],
    ],
  },
  {
    name: 'Driftwood Audio GmbH',
    address: 'Uferweg 7, Hamburg',
    articles: [
      ['Studio hour', 8500],
      ['Foley session', 32_000],
      ['Mastering', 14_500],
    ],
  },
  {
    name: 'Evergreen Legal LLP',
    address: '1 Chancery Court, London',
    articles: [
      ['Contract review', 24_000],
      ['Trade mark filing', 41_000],
    ],
  },
  {
    name: 'Foxglove Furniture BV',
    address: 'Havenstraat 31, Utrecht',
    articles: [
      ['Standing desk', 54_900],
      ['Task chair', 28_105],
      ['Desk lamp', 6400],
    ],
  },
  {
    name: 'Granite Couriers Ltd',
    address: '230 Ring Road, Bristol',
    articles: [
      ['Same-day parcel', 2450],
      ['Pallet delivery', 11_800],
    ],
  },
  {
    name: 'Harbour Translations SARL',
    address: '9 quai des Docks, Nantes',
    articles: [
      ['Translation, 1000 words', 13_000],
      ['Proofreading hour', 5500],
    ],
  },
];

const TAX_RATE = 0.2;
const INK = rgb(0.13, 0.15, 0.18);

export interface Invoice {
  number: string;
  vendor: Vendor;
  date: Date;
  due: Date;
  lines: { description: string; quantity: number; cents: number }[];
}

/** The invoices go back from today, one or two a day. */
export function invoiceNumbered(index: number, today: number): Invoice {
  const dice = new Dice(`invoice ${index}`);
  const vendor = dice.pick(VENDORS);
  const date = new Date(today - Math.floor(index * 1.4 + 1) * DAY);
  const lines = vendor.articles
    .filter((_article, position) => position === 0 || dice.between(0, 2) > 0)
    .map(([description, cents]) => ({ description, cents, quantity: dice.between(1, 6) }));
  const number = `${vendor.name.slice(0, 2).toUpperCase()}-${9000 - index}`;
  return { number, vendor, date, due: new Date(date.getTime() + dice.pick([14, 30]) * DAY), lines };
}

function centsOf({ lines }: Pick<Invoice, 'lines'>): { net: number; tax: number } {
  const net = lines.reduce((sum, { quantity, cents }) => sum + quantity * cents, 0);
  return { net, tax: Math.round(net * TAX_RATE) };
}

export function totalOf(invoice: Invoice): { amount: number; currency: string } {
  const { net, tax } = centsOf(invoice);
  return { amount: (net + tax) / 100, currency: 'EUR' };
}

function money(cents: number): string {
  return (cents / 100).toLocaleString('en-GB', { minimumFractionDigits: 2 });
}

function day(date: Date): string {
  return date.toLocaleDateString('en-GB', {
    day: 'numeric',
    month: 'long',
    year: 'numeric',
    timeZone: 'UTC',
  });
}

/** Writes rows from the top down. A negative position is where a cell's right edge goes. */
class Sheet {
  readonly #page: PDFPage;
  #y = 780;

  constructor(page: PDFPage) {
    this.#page = page;
  }

  row(font: PDFFont, size: number, ...cells: [x: number, text: string][]): void {
    for (const [x, text] of cells) {
      this.#page.drawText(text, {
        x: x < 0 ? -x - font.widthOfTextAtSize(text, size) : x,
        y: this.#y,
        font,
        size,
        color: INK,
      });
    }
    this.#y -= size + 8;
  }

  gap(withRule = false): void {
    if (withRule)
      this.#page.drawLine({
        start: { x: 56, y: this.#y + 10 },
        end: { x: 540, y: this.#y + 10 },
        thickness: 0.5,
        color: INK,
      });
    this.#y -= withRule ? 6 : 24;
  }
}

export async function invoicePdf({ number, vendor, date, due, lines }: Invoice): Promise<Uint8Array> {
  const document = await PDFDocument.create();
  const [plain, bold] = [
    await document.embedFont(StandardFonts.Helvetica),
    await document.embedFont(StandardFonts.HelveticaBold),
  ];
  const sheet = new Sheet(document.addPage([595, 842]));
  const { net, tax } = centsOf({ lines });

  sheet.row(bold, 18, [56, vendor.name]);
  sheet.row(plain, 10, [56, vendor.address]);
  sheet.gap();
  sheet.row(bold, 10, [56, 'Bill to:']);
  sheet.row(plain, 10, [56, 'Lanternfish Games Ltd']);
  sheet.row(plain, 10, [56, '5 Quarry Hill, Sheffield']);
  sheet.gap();
  sheet.row(bold, 14, [56, 'Invoice']);
  sheet.row(plain, 10, [56, 'Invoice number:'], [160, number]);
  sheet.row(plain, 10, [56, 'Invoice date:'], [160, day(date)]);
  sheet.row(plain, 10, [56, 'Due date:'], [160, day(due)]);
  sheet.gap();
  sheet.row(bold, 10, [56, 'Description'], [-360, 'Quantity'], [-450, 'Unit price'], [-540, 'Amount']);
  sheet.gap(true);
  for (const { description, quantity, cents } of lines) {
    sheet.row(
      plain,
      10,
      [56, description],
      [-360, String(quantity)],
      [-450, money(cents)],
      [-540, money(quantity * cents)],
    );
  }
  sheet.gap(true);
  sheet.row(plain, 10, [360, 'Subtotal'], [-540, money(net)]);
  sheet.row(plain, 10, [360, 'VAT 20%'], [-540, money(tax)]);
  sheet.row(bold, 11, [360, 'Total'], [-540, `EUR ${money(net + tax)}`]);
  sheet.gap();
  sheet.row(plain, 8, [56, 'A sample. The companies are fictional.']);
  return document.save({ useObjectStreams: false });
}
