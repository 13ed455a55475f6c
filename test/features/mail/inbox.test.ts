import { GetObjectCommand } from '@aws-sdk/client-s3';
import { beforeAll, expect, test } from 'vitest';
import { refusal } from '../../support/driver.ts';
import { useSystem } from '../../support/system.ts';
import { sendMail, watchEvents } from './messages.ts';

const system = useSystem();

const putInbox = (key, body) =>
  system.api.inbox.put({ params: { key }, body: { share: 'files', path: `${key}/`, ...body } });
const messagesIn = async (key) => (await system.api.inbox.listMessages({ params: { key } })).items;
const namesOf = ({ attachments }) => attachments.map(({ name }) => name);

async function contentOf({ path }) {
  const { Body } = await system.s3.send(new GetObjectCommand({ Bucket: system.bucket, Key: path }));
  return Buffer.from(await Body.transformToByteArray());
}

function rawMail(headers, ...parts) {
  const head = [
    'From: ann@acme.test',
    'To: someone@else.test',
    'Content-Type: multipart/mixed; boundary=b',
    ...headers,
  ];
  const body = parts.map((part) => `--b\r\n${part}\r\n`).join('');
  return {
    envelope: { from: 'ann@acme.test', to: 'invoices@example.test' },
    raw: `${head.join('\r\n')}\r\n\r\n${body}--b--\r\n`,
  };
}

beforeAll(async () => {
  await putInbox('mail', { address: 'Invoices@example.test' });
  await putInbox('guarded', {
    address: 'guarded@example.test',
    allowedSenders: ['@acme.test', 'bo@other.test'],
    inlineImages: true,
  });
});

test('a message is stored with its attachments, each fires file.uploaded, and it fires one mail.received', async () => {
  const [received, uploaded] = [watchEvents(system, 'mail.received'), watchEvents(system, 'file.uploaded')];
  const bytes = Buffer.from([0, 255, 13, 10, 46, 13, 10]);
  const attachments = [
    { filename: 'a.pdf', content: bytes },
    { filename: 'b.txt', content: 'two' },
  ];
  await sendMail(system, {
    to: ['INVOICES+march@example.test', 'invoices@example.test'],
    subject: 'März / April',
    text: 'Hello',
    attachments,
  });

  expect(received).toHaveLength(1);
  const [{ mail, file }] = received;
  expect(mail).toMatchObject({
    subject: 'März / April',
    from: 'ann@acme.test',
    to: ['invoices+march@example.test', 'invoices@example.test'],
    body: 'Hello',
    folder: expect.stringMatching(/^mail\/\d{4}-\d\d-\d\d März April \w{8}\/$/),
    attachments: [{ name: 'a.pdf', size: 7, contentType: 'application/pdf' }, { name: 'b.txt' }],
  });
  expect(await contentOf(mail.attachments[0])).toEqual(bytes);
  expect(String(await contentOf(file))).toContain('Message-ID');
  expect(uploaded.map((event) => event.file.id).sort()).toEqual(
    [file.id, ...mail.attachments.map(({ id }) => id)].sort(),
  );
});

test('names in any charset, repeated names and names that climb all end up inside the folder', async () => {
  const named = (parameter) =>
    `Content-Type: application/pdf\r\nContent-Disposition: attachment${parameter}\r\n\r\nx`;
  const parameters = [
    "; filename*=iso-8859-1''Gr%FC%DFe.pdf",
    '; filename="=?shift_jis?B?kL+LgY+RLnBkZg==?="',
    "; filename*0*=utf-8''%D0%A1%D1; filename*1*=%87%D0%B5%D1%82.pdf",
    '; filename="a.pdf"',
    '; filename="A.PDF"',
    '; filename="../../a.pdf"',
    '; filename="..\\\\..\\\\win.pdf"',
    '; filename=".."',
    '; filename="message.eml"',
    `; filename="${'é'.repeat(300)}.pdf"`,
  ];
  await sendMail(system, rawMail(['Subject: ../..'], ...parameters.map(named)));
  const [message] = await messagesIn('mail');
  expect(namesOf(message)).toEqual([
    'Grüße.pdf',
    '請求書.pdf',
    'Счет.pdf',
    'a.pdf',
    'A (2).PDF',
    'a (3).pdf',
    'win.pdf',
    'attachment.pdf',
    'message (2).eml',
    `${'é'.repeat(100)}.pdf`,
  ]);
  expect(message.folder).toMatch(/^mail\/[\d-]+ \w{8}\/$/);
  expect(message.attachments.map(({ path }) => path)).toEqual(
    namesOf(message).map((name) => message.folder + name),
  );
});

test("an image in the body is an attachment only where the inbox asks, and a forwarded message's attachments come out", async () => {
  const received = watchEvents(system, 'mail.received');
  const forwarded = rawMail(
    ['Subject: Bill 3/4'],
    'Content-Disposition: attachment; filename=inner.pdf\r\n\r\ninner',
  ).raw;
  await sendMail(system, {
    to: ['invoices@example.test', 'guarded@example.test'],
    html: '<style>p{}</style><p>Fish &amp; chips</p><img src="cid:logo">',
    attachments: [
      { filename: 'logo.png', content: 'logo', cid: 'logo' },
      { filename: 'photo.jpg', content: 'photo', contentDisposition: 'inline' },
      { filename: false, content: forwarded, contentType: 'message/rfc822' },
    ],
  });
  const inInbox = (key) => received.find(({ mail }) => mail.inbox === key).mail;
  expect(namesOf(inInbox('mail'))).toEqual(['photo.jpg', 'Bill 3 4.eml', 'inner.pdf']);
  expect(namesOf(inInbox('guarded'))).toEqual(['logo.png', 'photo.jpg', 'Bill 3 4.eml', 'inner.pdf']);
  expect(inInbox('mail').body).toBe('Fish & chips');
});

test('a message that is delivered again is stored once, even after its attachment has moved', async () => {
  const received = watchEvents(system, 'mail.received');
  const delivery = (hop, content = 'one') =>
    rawMail(
      [`Received: by ${hop}`, 'Message-ID: <same@acme.test>', 'Subject: Twice'],
      `Content-Disposition: attachment; filename=t.pdf\r\n\r\n${content}`,
    );
  await Promise.all([
    sendMail(system, delivery('a'), { settle: false }),
    sendMail(system, delivery('b'), { settle: false }),
  ]);
  await system.hurry();
  await system.api.files.move({
    params: { id: received[0].mail.attachments[0].id },
    body: { path: 'filed/t.pdf' },
  });
  await sendMail(system, delivery('c'));
  expect(received).toHaveLength(1);
  expect((await system.searchAll({ filter: { $name: { _eq: 't.pdf' } } })).map(({ path }) => path)).toEqual([
    'filed/t.pdf',
  ]);

  await sendMail(system, delivery('d', 'another scan under the same id'));
  expect(received).toHaveLength(2);
});

test('a delivery that fails halfway is finished, with every file once', async () => {
  const [received, uploaded] = [watchEvents(system, 'mail.received'), watchEvents(system, 'file.uploaded')];
  const fault = system.fail({ principal: 'mail', operation: 'PutObject', text: 'second.txt' }, 1);
  const attachments = ['first.txt', 'second.txt'].map((filename) => ({ filename, content: filename }));
  await sendMail(system, { attachments }, { settle: false });
  await system.hurry();
  expect([fault.seen, received.map(({ mail }) => namesOf(mail))]).toEqual([1, [['first.txt', 'second.txt']]]);
  expect(uploaded.map(({ file }) => file.name).sort()).toEqual(['first.txt', 'message.eml', 'second.txt']);
});

test.each([
  [{ from: 'BO@other.test' }, null],
  [{ from: 'eve@other.test' }, 'sender_not_allowed'],
  [{ from: 'eve@notacme.test' }, 'sender_not_allowed'],
  [{ from: { name: 'ann@acme.test', address: 'eve@other.test' } }, 'sender_not_allowed'],
  [{ headers: { 'X-SES-Spam-Verdict': 'FAIL' } }, 'spam'],
  [{ headers: { 'X-SES-Virus-Verdict': 'FAIL' } }, 'virus'],
  [
    { headers: { 'Authentication-Results': 'amazonses.com; spf=pass; dmarc=fail header.from=acme.test' } },
    'dmarc',
  ],
])('mail with %j is refused for %s', async (message, reason) => {
  const uploaded = watchEvents(system, 'file.uploaded');
  await sendMail(system, { to: 'guarded@example.test', text: 'Hi', ...message });
  expect((await messagesIn('guarded'))[0]).toMatchObject({ status: reason ? 'refused' : 'stored', reason });
  expect(uploaded).toHaveLength(reason ? 0 : 1);
});

test("a DMARC failure that the sender's domain tolerates passes only where there is no allow-list", async () => {
  const services = system.services('api');
  await services.data.put('mail/lenient', rawMail(['Subject: Lenient']).raw);
  const receipt = {
    timestamp: new Date().toISOString(),
    recipients: ['invoices@example.test', 'guarded@example.test', 'nobody@example.test'],
    dmarcVerdict: { status: 'FAIL' },
    dmarcPolicy: 'none',
    action: { type: 'S3', objectKey: 'mail/lenient' },
  };
  const bodies = [
    { mail: { messageId: 'lenient' }, receipt },
    { mail: { messageId: 'AMAZON_SES_SETUP_NOTIFICATION' } },
  ];
  await services.queues.send(
    'mail',
    bodies.map((body) => ({ body })),
  );
  await system.settle();
  expect([(await messagesIn('mail'))[0], (await messagesIn('guarded'))[0]]).toMatchObject([
    { subject: 'Lenient', status: 'stored' },
    { subject: 'Lenient', reason: 'dmarc' },
  ]);
  expect(await system.api.system.status()).toEqual({ pending: 0, deadLetters: 0 });
});

test.each([
  [{ address: 'invoices@example.test' }, 409],
  [{ address: 'no address' }, 422],
  [{ address: 'new@example.test', path: '../' }, 422],
  [{ address: 'new@example.test', share: 'nowhere' }, 404],
])('the inbox %j is refused', async (body, status) => {
  expect((await refusal(putInbox('new', body))).status).toBe(status);
});
