package fits

import (
	"errors"
	"fmt"
	"math"
	"strconv"
	"strings"

	"modehop/datasets/internal/cell"
)

const (
	cardBytes  = 80
	blockBytes = 2880
	maxAxes    = 999
)

// A unit is a header and its data: an HDU, in the standard's terms.
type unit struct {
	header map[string]string
	data   []byte
}

var errCutShort = errors.New("the FITS file is cut short: download or write it again")

// readUnit returns the first unit of file, and what follows it.
func readUnit(file []byte) (u unit, rest []byte, err error) {
	u.header = map[string]string{}
	end := 0
	for keyword := ""; keyword != "END"; end += cardBytes {
		if end+cardBytes > len(file) {
			return u, nil, errCutShort
		}
		card := string(file[end : end+cardBytes])
		keyword = strings.TrimSpace(card[:8])
		if _, repeated := u.header[keyword]; card[8] == '=' && !repeated {
			u.header[keyword] = cardValue(card[9:])
		}
	}
	file = file[min(len(file), padded(end)):]
	size, err := u.dataBytes()
	if err != nil {
		return u, nil, err
	}
	if size > float64(len(file)) {
		return u, nil, errCutShort
	}
	u.data = file[:int(size)]
	return u, file[min(len(file), padded(int(size))):], nil
}

func padded(size int) int { return (size + blockBytes - 1) / blockBytes * blockBytes }

// cardValue drops the comment, and the quotes around a string.
func cardValue(text string) string {
	text = strings.TrimSpace(text)
	if !strings.HasPrefix(text, "'") {
		value, _, _ := strings.Cut(text, "/")
		return strings.TrimSpace(value)
	}
	const quote = "\x00" // stands for a doubled one
	value, _, _ := strings.Cut(strings.ReplaceAll(text[1:], "''", quote), "'")
	return strings.TrimSpace(strings.ReplaceAll(value, quote, "'"))
}

// dataBytes works in floats, in which a damaged header cannot overflow.
func (u unit) dataBytes() (float64, error) {
	axes, err := u.count("NAXIS", -1)
	if err != nil || axes == 0 {
		return 0, err
	}
	if axes > maxAxes {
		return 0, u.damaged("NAXIS")
	}
	values := 1.0
	for axis := 1; axis <= axes; axis++ {
		length, err := u.count(fmt.Sprint("NAXIS", axis), -1)
		if err != nil {
			return 0, err
		}
		if axis > 1 || length > 0 || u.header["GROUPS"] != "T" { // Random groups leave the first axis at 0.
			values = min(values*float64(length), math.MaxInt64)
		}
	}
	bits, bitsErr := strconv.Atoi(u.header["BITPIX"])
	if bitsErr != nil || bits == 0 || bits%8 != 0 {
		return 0, u.damaged("BITPIX")
	}
	extra, extraErr := u.count("PCOUNT", 0)
	groups, groupsErr := u.count("GCOUNT", 1)
	return math.Abs(float64(bits)) / 8 * float64(max(groups, 1)) * (float64(extra) + values), errors.Join(extraErr, groupsErr)
}

// count returns a keyword's value, which must not be negative. Without a
// default of 0 or more, the keyword is required.
func (u unit) count(keyword string, byDefault int) (int, error) {
	text, present := u.header[keyword]
	if !present && byDefault >= 0 {
		return byDefault, nil
	}
	n, err := strconv.Atoi(text)
	if err != nil || n < 0 {
		return 0, u.damaged(keyword)
	}
	return n, nil
}

func (u unit) number(keyword string, byDefault float64) (float64, error) {
	if u.header[keyword] == "" {
		return byDefault, nil
	}
	v, ok := cell.Ungrouped(u.header[keyword])
	if !ok {
		return 0, u.damaged(keyword)
	}
	return v, nil
}

func (u unit) damaged(keyword string) error {
	return fmt.Errorf("the FITS header is damaged: %s is %s", keyword, cell.Quote(u.header[keyword]))
}
