# make bench [OUT=scores.csv] [BENCH_FLAGS='-problems orbit -samplers nautilus -seeds 3']

.PHONY: bench
bench: $(TOOLS)/peers/ready
	go run ./bench -python $(TOOLS)/peers/bin/python -out "$$OUT" $(BENCH_FLAGS)

$(TOOLS)/peers/ready: bench/peers/requirements.txt
