package tiles

import (
	"encoding/binary"
	"math/bits"
)

// Of the deflate format (RFC 1951).
const (
	endOfBlock   = 256
	symbols      = 286 // bytes, the end of a block, then lengths
	shortestCopy = 3
	longestCopy  = 258
)

// A token is a byte, or firstCopy plus the length of a copy of the byte before.
const (
	firstCopy   = 256
	tokenKinds  = firstCopy + longestCopy + 1
	blockTokens = 1 << 15
)

// deflater writes the zlib stream of a PNG. A map's row is mostly the same as the one above, so their
// difference (the Up filter) is long runs, and it looks for nothing else. On maps that
// is faster than a general compressor, and smaller.
type deflater struct {
	bitWriter
	tokens     []uint16
	sum, total uint64 // the halves of Adler-32
}

// appendRows appends the stream of an image whose rows have cols bytes.
func (d *deflater) appendRows(out []byte, cols, rows int, line func(y int) []byte) []byte {
	const filterUp, adlerBase = 2, 65521
	*d = deflater{bitWriter: bitWriter{out: append(out, 0x78, 0x01)}, tokens: d.tokens[:0], sum: 1}
	above := make([]byte, cols)
	for y := range rows {
		if len(d.tokens) > blockTokens {
			d.block(0)
		}
		d.run(filterUp, 1)
		row := line(y)[:cols]
		for x := 0; x < cols; {
			step, end := row[x]-above[x], x+1
			for step == 0 && end+8 <= cols {
				differ := binary.LittleEndian.Uint64(row[end:]) ^ binary.LittleEndian.Uint64(above[end:])
				if differ != 0 {
					end += bits.TrailingZeros64(differ) / 8
					break
				}
				end += 8
			}
			for end < cols && row[end]-above[end] == step {
				end++
			}
			d.run(step, end-x)
			x = end
		}
		above, d.sum, d.total = row, d.sum%adlerBase, d.total%adlerBase
	}
	d.block(1)
	return binary.BigEndian.AppendUint32(d.close(), uint32(d.total<<16|d.sum))
}

// run adds a byte n times.
func (d *deflater) run(value byte, n int) {
	v, times := uint64(value), uint64(n)
	d.sum, d.total = d.sum+v*times, d.total+d.sum*times+v*times*(times+1)/2
	d.tokens = append(d.tokens, uint16(value))
	for n--; n >= shortestCopy; n -= longestCopy {
		d.tokens = append(d.tokens, uint16(firstCopy+min(n, longestCopy)))
	}
	for range n {
		d.tokens = append(d.tokens, uint16(value))
	}
}

// spell returns a token's symbol, and the extra bits that follow its code word.
func spell(token int) (symbol int, extra uint64, extraBits uint8) {
	switch over := token - firstCopy - shortestCopy; {
	case token < firstCopy:
		return token, 0, 0
	case token == firstCopy+longestCopy:
		return symbols - 1, 0, 0
	default:
		n := max(0, bits.Len(uint(over))-3)
		return endOfBlock + 1 + 4*n + over>>n, uint64(over & (1<<n - 1)), uint8(n)
	}
}

// block writes the tokens with a code of their own. last is 1 for the stream's last block.
func (d *deflater) block(last uint64) {
	var uses [tokenKinds]int
	for _, token := range d.tokens {
		uses[token]++
	}
	counts := [symbols]int{0: 1, endOfBlock: 1} // a code needs two symbols
	for token, n := range uses {
		if n > 0 {
			symbol, _, _ := spell(token)
			counts[symbol] += n
		}
	}
	var codes [symbols]code
	huffman(codes[:], counts[:], 15)
	d.header(last, codes[:])

	var words [tokenKinds]uint64
	var lengths [tokenKinds]uint8
	for token, n := range uses {
		if n > 0 {
			symbol, extra, extraBits := spell(token)
			c := codes[symbol]
			words[token], lengths[token] = uint64(c.word)|extra<<c.length, c.length+extraBits
			if token >= firstCopy {
				lengths[token]++ // a zero: the only distance
			}
		}
	}
	for _, token := range d.tokens {
		d.put(words[token], lengths[token])
	}
	d.put(uint64(codes[endOfBlock].word), codes[endOfBlock].length)
	d.tokens = d.tokens[:0]
}

// header writes the lengths of the code words, and of the one distance, in a code of their own (3.2.7).
func (d *deflater) header(last uint64, codes []code) {
	const dynamic, distanceBits = 2, 1
	order := [...]int{16, 17, 18, 0, 8, 7, 9, 6, 10, 5, 11, 4, 12, 3, 13, 2, 14, 1, 15}
	counts := [len(order)]int{distanceBits: 1}
	for _, c := range codes {
		counts[c.length]++
	}
	var spelling [len(order)]code
	huffman(spelling[:], counts[:], 7)
	d.put(last|dynamic<<1, 3)
	d.put(symbols-257, 5)
	d.put(0, 5) // one distance
	d.put(uint64(len(order)-4), 4)
	for _, length := range order {
		d.put(uint64(spelling[length].length), 3)
	}
	for _, c := range codes {
		d.put(uint64(spelling[c.length].word), spelling[c.length].length)
	}
	d.put(uint64(spelling[distanceBits].word), spelling[distanceBits].length)
}
