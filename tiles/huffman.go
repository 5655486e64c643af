package tiles

import (
	"encoding/binary"
	"math/bits"
	"slices"
)

// code is a Huffman code word, with its first bit lowest.
type code struct {
	word   uint16
	length uint8
}

// huffman sets the canonical code (RFC 1951, 3.2.2) of symbols with the given counts, at least
// two of them positive. No word is longer than limit.
func huffman(codes []code, counts []int, limit uint8) {
	for least := 1; huffmanLengths(codes, counts, least) > limit; {
		least *= 2 // counting rare symbols as commoner flattens the tree
	}
	var next [17]uint16
	for _, c := range codes {
		next[c.length+1]++
	}
	next[1] = 0
	for length := 2; length < len(next); length++ {
		next[length] = (next[length] + next[length-1]) << 1
	}
	for i := range codes {
		if c := &codes[i]; c.length > 0 {
			c.word = bits.Reverse16(next[c.length]) >> (16 - c.length)
			next[c.length]++
		}
	}
}

// huffmanLengths sets the words' lengths and returns the longest. Leaves sorted by weight and the
// joins made of them form two rising queues, so the lightest node heads one of the two.
func huffmanLengths(codes []code, counts []int, least int) (longest uint8) {
	const symbolBits = 9
	var (
		room           [symbols]int
		weight, parent [2 * symbols]int
		depth          [2 * symbols]uint8
	)
	leaves := room[:0]
	for symbol, count := range counts {
		if count > 0 {
			leaves = append(leaves, max(count, least)<<symbolBits|symbol)
		}
	}
	slices.Sort(leaves)
	for i, leaf := range leaves {
		weight[i] = leaf >> symbolBits
	}
	n, root := len(leaves), 2*len(leaves)-2
	for leaf, join, made := 0, n, n; made <= root; made++ {
		for range 2 {
			head := &join
			if leaf < n && (join == made || weight[leaf] <= weight[join]) {
				head = &leaf
			}
			weight[made] += weight[*head]
			parent[*head] = made
			*head++
		}
	}
	for i := root - 1; i >= 0; i-- {
		depth[i] = depth[parent[i]] + 1
	}
	clear(codes)
	for i, leaf := range leaves {
		codes[leaf&(1<<symbolBits-1)].length = depth[i]
	}
	return slices.Max(depth[:n])
}

// bitWriter appends bits, lowest first.
type bitWriter struct {
	out     []byte
	pending uint64
	count   uint8
}

// put takes up to 32 bits.
func (w *bitWriter) put(value uint64, length uint8) {
	w.pending |= value << (w.count & 63)
	if w.count += length; w.count >= 32 {
		w.out = binary.LittleEndian.AppendUint32(w.out, uint32(w.pending))
		w.pending, w.count = w.pending>>32, w.count-32
	}
}

// close fills the last byte.
func (w *bitWriter) close() []byte {
	for n := 0; n < int(w.count); n += 8 {
		w.out = append(w.out, byte(w.pending>>n))
	}
	return w.out
}
