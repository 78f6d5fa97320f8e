import { buffer } from 'node:stream/consumers';
import { crc32, deflateRawSync } from 'node:zlib';
import tar from 'tar-stream';

export function tarOf(files) {
  const pack = tar.pack();
  for (const [name, content] of Object.entries(files)) pack.entry({ name }, content);
  pack.finalize();
  return buffer(pack);
}

export function zipOf(files, { flags = 0, checksum = crc32 } = {}) {
  const [members, index] = [[], []];
  let offset = 0;
  for (const [text, content] of Object.entries(files)) {
    const [name, bytes] = [Buffer.from(text), Buffer.from(content)];
    const packed = deflateRawSync(bytes);
    const fields = numbers([2, 20], [2, flags], [2, 8], [4, 0], [4, checksum(bytes)], [4, packed.length]);
    const common = Buffer.concat([fields, numbers([4, bytes.length], [2, name.length], [2, 0])]);
    members.push(Buffer.concat([numbers([4, 0x04034b50]), common, name, packed]));
    index.push(numbers([4, 0x02014b50], [2, 20]), common, numbers([6, 0], [4, 0], [4, offset]), name);
    offset += members.at(-1).length;
  }
  const [count, size] = [members.length, Buffer.concat(index).length];
  const end = numbers([4, 0x06054b50], [4, 0], [2, count], [2, count], [4, size], [4, offset], [2, 0]);
  return Buffer.concat([...members, ...index, end]);
}

function numbers(...fields) {
  return Buffer.concat(
    fields.map(([size, value]) => {
      const bytes = Buffer.alloc(size);
      bytes.writeUIntLE(value, 0, size);
      return bytes;
    }),
  );
}
