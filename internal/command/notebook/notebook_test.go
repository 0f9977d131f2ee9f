package notebook

import (
	"strings"
	"testing"
)

const asJupyterWrites = `{
 "cells": [
  {
   "attachments": {
    "a.png": {
     "image/png": "AAAA"
    }
   },
   "cell_type": "markdown",
   "id": "one",
   "metadata": {
    "tags": []
   },
   "source": [
    "# β <b>\n",
    "text"
   ]
  },
  {
   "cell_type": "code",
   "execution_count": null,
   "id": "two",
   "metadata": {},
   "outputs": [
    {
     "ename": "",
     "evalue": "",
     "output_type": "error",
     "traceback": []
    }
   ],
   "source": []
  }
 ],
 "metadata": {
  "theirs": 1
 },
 "nbformat": 4,
 "nbformat_minor": 5
}
`

func TestSavingChangesNothingElse(t *testing.T) {
	n, err := Decode([]byte("\ufeff" + asJupyterWrites))
	if err != nil {
		t.Fatal(err)
	}
	if got, err := n.Encode(); err != nil || string(got) != asJupyterWrites {
		t.Errorf("got %s, %v", got, err)
	}
}

func TestOtherFilesAreRefused(t *testing.T) {
	for text, want := range map[string]string{
		"":                "not a Jupyter notebook",
		`{"nbformat": 3}`: "format 3",
		`{"nbformat": 4, "metadata": {"kernelspec": {"language": "python"}}}`: "Go notebooks",
	} {
		if _, err := Decode([]byte(text)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: %v", text, err)
		}
	}
}

func TestTidy(t *testing.T) {
	n := New("")
	n.Cells[0].Outputs = []Output{
		{Type: "stream", Stream: "stdout", Text: "sec"},
		{Type: "display_data", Data: Bundle{"text/html": []byte(`""`)}},
		{Type: "stream", Stream: "stdout", Text: "ret\n"},
		{Type: "display_data", Data: Bundle{"text/plain": []byte(`["a secret"]`), "image/png": []byte(`"secret"`)}},
		{Type: "stream", Stream: "stdout", Text: "\x1b[7mlast\x1b[0m"},
	}
	n.Tidy(strings.NewReplacer("secret", "x").Replace)
	cell := n.Cells[0]
	if len(cell.Outputs) != 3 || cell.Plain() != "x\na x\nlast\n" || cell.Outputs[1].Data.Text("image/png") != "secret" {
		t.Errorf("got %d outputs: %q", len(cell.Outputs), cell.Plain())
	}
}
