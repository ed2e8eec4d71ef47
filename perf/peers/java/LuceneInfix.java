import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Scanner;
import java.util.Set;
import org.apache.lucene.analysis.Analyzer;
import org.apache.lucene.analysis.LowerCaseFilter;
import org.apache.lucene.analysis.Tokenizer;
import org.apache.lucene.analysis.miscellaneous.ASCIIFoldingFilter;
import org.apache.lucene.analysis.util.CharTokenizer;
import org.apache.lucene.index.IndexWriterConfig;
import org.apache.lucene.search.suggest.analyzing.AnalyzingInfixSuggester;
import org.apache.lucene.store.MMapDirectory;
import org.apache.lucene.util.BytesRef;

/**
 * Lucene's suggester for words in any order. Its arguments are the index's directory and the length below which prefixes are indexed.
 * Given also a file with a text, a weight and a group on each line, it builds the index and ends. Otherwise each line of its input
 * names a file with a query and perhaps a group on each line. The reply is a line with the nanoseconds per query, and then a line with
 * the number of results for each query. Fields have tabs between them.
 */
public final class LuceneInfix extends AnalyzingInfixSuggester {
    private static final int WANTED = 10;
    private static final int BUFFER_MEGABYTES = 512;

    private static final Analyzer WORDS = new Analyzer() {
        @Override
        protected TokenStreamComponents createComponents(String field) {
            Tokenizer words = CharTokenizer.fromTokenCharPredicate(Character::isLetterOrDigit);
            return new TokenStreamComponents(words, new ASCIIFoldingFilter(new LowerCaseFilter(words)));
        }
    };

    private LuceneInfix(Path directory, int minPrefixChars) throws IOException {
        super(new MMapDirectory(directory), WORDS, WORDS, minPrefixChars, false);
    }

    public static void main(String[] arguments) throws IOException {
        try (LuceneInfix suggester = new LuceneInfix(Path.of(arguments[0]), Integer.parseInt(arguments[1]))) {
            if (arguments.length > 2) {
                suggester.addAll(rows(arguments[2]));
                return;
            }
            for (Scanner input = new Scanner(System.in); input.hasNextLine();) {
                suggester.answer(rows(input.nextLine()));
            }
        }
    }

    @Override
    protected IndexWriterConfig getIndexWriterConfig(Analyzer analyzer, IndexWriterConfig.OpenMode mode) {
        return super.getIndexWriterConfig(analyzer, mode).setRAMBufferSizeMB(BUFFER_MEGABYTES);
    }

    private static List<String[]> rows(String file) throws IOException {
        return Files.readAllLines(Path.of(file)).stream().map(line -> line.split("\t")).toList();
    }

    /** One segment is both the smallest and the fastest. */
    private void addAll(List<String[]> entries) throws IOException {
        for (String[] entry : entries) {
            add(new BytesRef(entry[0]), Set.of(new BytesRef(entry[2])), Long.parseLong(entry[1]), null);
        }
        writer.forceMerge(1);
        commit();
    }

    /** All words are required, and nothing is highlighted. */
    private void answer(List<String[]> queries) throws IOException {
        int[] counts = new int[queries.size()];
        long start = System.nanoTime();
        for (int i = 0; i < counts.length; i++) {
            String[] query = queries.get(i);
            Set<BytesRef> groups = query.length > 1 ? Set.of(new BytesRef(query[1])) : null;
            counts[i] = lookup(query[0], groups, WANTED, true, false).size();
        }
        StringBuilder reply = new StringBuilder().append((System.nanoTime() - start) / counts.length).append('\n');
        for (int count : counts) {
            reply.append(count).append('\n');
        }
        System.out.print(reply);
        System.out.flush();
    }
}
