// The program of the thread that `solveAsync` starts. It shares its code with the package's main entry.
import { serve } from "./async/serve";

serve();
